"""Searching files, and TextRepo's index tasks."""

import pytest

from copydesk.domain.projects.scopes import Scope
from copydesk.domain.search import limits
from support.files import Files


@pytest.fixture
def files(project):
    files = Files(project)
    for name, mimetype in (("page", "application/vnd.prima.page+xml"), ("scan", "image/tiff")):
        files.call("POST", "/rest/types", 201, json={"name": name, "mimetype": mimetype})
    return files


def names(files, query):
    return [item["externalId"] for item in files.get(f"/task/search?{query}")["items"]]


def test_the_newest_version_of_each_text_is_found(files, indexing, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    files.add(b"anchor", "log")
    log = files.add("Café & harbour <dues>".encode("cp1252"), "log")
    page = files.add(b'<Page id="anchor"><Unicode>har<hi>bour</hi> harbours</Unicode></Page>', "letter", "page")
    others = files.add(b"harbour", "letter", "scan"), files.add(b"harbour " * 20, "long")
    indexing.catch_up()

    assert [one["indexed"] for one in (log, page, *others)] == [True, True, False, False]
    assert (names(files, "q=harbour"), names(files, "q=anchor")) == (["letter", "log"], [])
    assert names(files, "q=harbour&type=text") == names(files, "q=harbour&offset=1") == ["log"]
    ids = {key: log[key] for key in ("documentId", "fileId", "versionId")}
    assert files.get("/task/search?q=cafe") == {
        "items": [ids | {"externalId": "log", "highlight": "<mark>Café</mark> &amp; harbour &lt;dues&gt;"}],
        "total": 1,
        "page": {"limit": 10, "offset": 0},
    }
    assert Files(files.client.with_scopes(Scope.READ)).status("/task/search") == 403

    files.add(b"something else", "log")
    files.call("DELETE", "/task/delete/documents/letter")
    assert files.get("/task/search?q=harbour")["items"] == []
    assert [files.get(f"/task/search?q=harbour&offset={offset}")["total"] for offset in (0, 5)] == [0, 0]


def test_the_index_tasks_queue_their_work(files, indexing, world):
    files.add(b"harbour", "a/b")
    for method, path in [
        ("POST", "file/a/b/text"),
        ("POST", "type/text"),
        ("POST", "indexer/full-text"),
        ("DELETE", "orphaned-files"),
    ]:
        files.call(method, f"/task/index/{path}")
        assert indexing.step(), path
        assert names(files, "q=harbour") == ["a/b"]
    unknown = "file/nothing/text", "file/a%2Fb/page", "type/nothing", "indexer/nothing"
    assert [files.status(f"/task/index/{path}", "POST") for path in unknown] == [404] * 4
    assert world.take("index_queue") == []
