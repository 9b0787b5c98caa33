import base64
import random

from copydesk.services.files import cleanup
from copydesk.storage.files import objects
from support.builders import command, entry, paragraph
from support.files import form, sha
from support.live import API


def test_a_deleted_document_is_unreadable_at_once_and_cleared_later(files, project, store, monkeypatch):
    monkeypatch.setattr(cleanup, "_VERSIONS_AT_ONCE", 2)
    too_large_for_an_item = base64.b64encode(random.Random(1).randbytes(50_000)).decode()
    document_id = project.imported(entry("doc", content=[paragraph(too_large_for_an_item)]))
    added = [files.add(data, asLatestVersion=True) for data in (b"one", b"two", b"one")][-1]
    urls = [f"/rest/{kind}s/{added[kind + 'Id']}" for kind in ("document", "file", "version")]
    for url in urls:
        files.call("PUT", f"{url}/metadata/key", content=b"value")
    assert store.objects("bodies/")

    document = files.get(urls[0])
    assert files.call("DELETE", "/task/delete/documents/doc").json() == document
    hidden = [f"{urls[2]}/contents", f"/rest/contents/{sha(b'one')}", f"{API}/documents/{document_id}/latestDraft"]
    assert {files.status(url) for url in [*urls, *hidden, "/task/find/doc/document/metadata"]} == {404}
    assert [files.get(f"{url}/metadata") for url in urls] == [{}, {}, {}]
    assert (files.get("/rest/metadata/key/documents"), files.get("/rest/documents")["items"]) == ([], [])

    store.settle()
    assert {kind for kind in store.kinds() if not kind.startswith(("job", "lane", "log", "segment"))} == set()
    assert store.objects("bodies/") == store.objects("contents/") == []


def test_a_published_document_is_not_deleted(files, project):
    document_id = project.imported(entry("doc", publish=True))
    url = f"/rest/documents/{files.add(b'text')['documentId']}"
    assert (files.status(url, "DELETE"), files.status("/task/delete/documents/doc", "DELETE")) == (409, 409)
    project.edit(document_id, command("unpublish"))
    files.call("DELETE", url, 204)
    assert project.imported(entry("doc")) != document_id


def test_contents_stay_while_any_version_uses_them(files, store):
    added = [files.add(b"shared", name) for name in "abc"]
    url = f"/rest/contents/{sha(b'shared')}"
    files.call("DELETE", f"/rest/files/{added[0]['fileId']}", 204)
    files.call("DELETE", f"/rest/documents/{added[1]['documentId']}", 204)
    assert files.call("GET", url).content == b"shared"
    store.settle()
    assert files.call("GET", url).content == b"shared"
    files.call("DELETE", f"/rest/versions/{added[2]['versionId']}", 204)
    files.call("GET", url, 404)
    store.settle()
    assert (store.objects(), files.version_shas(added[2]["fileId"])) == ([], [])


def interrupt(monkeypatch, name, before=lambda: None, after=lambda: None):
    """Runs other work around the next call of one of `objects`' functions."""
    real = getattr(objects, name)

    def interrupted(*arguments):
        monkeypatch.setattr(objects, name, real)
        before()
        real(*arguments)
        after()

    monkeypatch.setattr(objects, name, interrupted)


def unused(files, data):
    files.call("DELETE", f"/rest/versions/{files.add(data, 'earlier')['versionId']}", 204)


def test_an_upload_just_before_the_object_is_deleted_keeps_its_bytes(files, store, monkeypatch):
    unused(files, b"text")
    interrupt(monkeypatch, "delete", before=lambda: files.add(b"text"))
    store.settle()
    assert (files.latest(), len(store.objects())) == (b"text", 1)


def test_a_removal_in_the_middle_of_an_upload_costs_it_nothing(files, store, monkeypatch):
    for moment in ("before", "after"):
        unused(files, moment.encode())
        interrupt(monkeypatch, "write", **{moment: store.run_due})
        files.add(moment.encode(), moment)
    store.settle()
    assert (files.latest("before"), files.latest("after"), len(store.objects())) == (b"before", b"after", 2)


def test_what_is_deleted_during_an_upload_stays_deleted(files, store, monkeypatch):
    file_id = files.add(b"one")["fileId"].encode()
    interrupt(monkeypatch, "write", after=lambda: files.call("DELETE", "/task/delete/documents/doc"))
    files.call("POST", "/rest/versions", 404, **form(fileId=file_id, contents=b"two"))
    files.document("doc")
    interrupt(monkeypatch, "write", after=lambda: files.call("DELETE", "/task/delete/documents/doc"))
    assert files.send(b"three").status_code == 404
    interrupt(monkeypatch, "write", after=lambda: files.call("DELETE", "/rest/types/1"))
    assert files.send(b"four", allowNewDocument=True).json()["message"] == "Illegal type: text"
    store.settle()
    assert (store.kinds(), store.objects()) == (set(), [])
