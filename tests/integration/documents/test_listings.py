import pytest

from copydesk.domain.projects.scopes import Scope
from copydesk.services.documents.listings import pages
from copydesk.storage.documents import indexes
from support.builders import command, entry, paragraph
from support.live import API
from support.stream import Stream

LIST = "/documents/latestPublications"
# In the order of their ids, from 1.
YEARS = {"c": 1969, "a": 1790, "f": 2020, "b": 1900, "d": 1970, "e": 1970}
PAGES = "bf"


def published(name, year, **fields):
    dates = {"lastPublicationDate": f"{year}-01-01"}
    return entry(name, publish=True, publishControl=dates, metadata={"title": name}, **fields)


@pytest.fixture
def archive(project):
    """Six publications, and the draft "x"."""
    project.configure(lambda config: config["settings"].update(allowCustomIdsBelow=100))
    entries = [
        published(name, year, documentId=number, contentType="page" if name in PAGES else "article")
        for number, (name, year) in enumerate(YEARS.items(), start=1)
    ]
    assert project.run_import([*entries, entry("x", documentId=7)])["overview"]["details"]["failed"] == 0
    return project


def paged(project, path, version="2026-05"):
    """The external ids on each page."""
    found, after = [], ""
    while True:
        answer = project.request("GET", f"/api/{version}{path}{after}")
        assert answer.status_code == 200, answer.text
        body, cursor = answer.json(), answer.headers.get("x-cursor")
        if version.startswith("2026"):
            assert body.get("cursor") == cursor
            body = body["results"]
        found.append("".join(one.get("systemdata", one)["externalId"] for one in body))
        if not cursor:
            return found
        after = f"&after={cursor}"


def test_filters_and_pages(archive):
    expected = {
        "": ["fedcba"],
        "reverse": ["abcdef"],
        "limit=2": ["fe", "dc", "ba"],
        "limit=4&reverse=true": ["abcd", "ef"],
        "limit=5000": ["fedcba"],
        "limit=2&offset=3": ["cb", "a"],
        "offset=6": [""],
        "contentTypes=page": ["fb"],
        "contentTypes=page,article,unknown&limit=5": ["fedcb", "a"],
        "contentTypes[0]=page&contentTypes[1]=unknown": ["fb"],
        "contentTypes=unknown": [""],
        "documentTypes=article": ["edca"],
        "documentTypes=article&contentTypes=page": [""],
        "id=2,7,3,3,99&id=1&limit=2": ["fc", "a"],
        "id=1,2,3&id.gt=1&contentTypes=article": ["a"],
        "id.gt=1&id.lte=4&offset=1": ["ba"],
        "id.gte=4": ["edb"],
        "id[lt]=3": ["ca"],
        "id.lt=0": [""],
        f"id.gt={10**30}": [""],
        "publishedAt.gte=1970-01-01": ["fed"],
        "publishedAt.gt=1970-01-01": ["f"],
        "publishedAt.lte=1970-01-01&publishedAt.gt=1790-01-01": ["edcb"],
        "publishedAt.lt=1970-01-01&id.lte=50": ["cba"],
        "publishedAt.gt=2000-01-01&publishedAt.lt=1900-01-01": [""],
    }
    assert {query: paged(archive, f"{LIST}?{query}") for query in expected} == expected
    assert paged(archive, f"{LIST}?limit=4", "v1") == paged(archive, f"{LIST}?limit=4", "2025-11") == ["fedc", "ba"]
    assert archive.read(f"{LIST}?id=1")["results"] == [archive.publication(1)]
    metadata = {"title": "c", "routing": {"path": "/1969/01/a-title--1"}}
    assert archive.read(f"{LIST}?id=1&fields=metadata")["results"] == [{"metadata": metadata}]
    assert paged(archive.world.project("other"), f"{LIST}?id=1") == [""]


def test_a_stale_index_shows_nothing_that_is_not_public(archive, monkeypatch):
    stale = list(indexes.published_between("daily", "0", "~", None, reverse=True, expected=10))
    archive.edit(3, command("unpublish"))
    archive.edit(3, command("setEmbargo"))
    archive.edit(1, command("setTitle", value="Not yet"))
    archive.edit(2, command("setTitle", value="Moved"), command("publish"))
    fresh = list(indexes.published_between("daily", "0", "~", None, reverse=True, expected=10))
    monkeypatch.setattr(indexes.Index, "read", lambda *_, **__: iter([fresh[0], *stale]))
    results = archive.read(f"{LIST}?limit=6")["results"]
    assert [(one["systemdata"]["externalId"], one["systemdata"]["title"]) for one in results] == [
        ("a", "Moved"),
        *((name, "A title") for name in "edcb"),
    ]


def test_a_page_ends_early_when_it_is_large_or_slow_or_much_work(archive, monkeypatch):
    archive.imported(published("g", 1950, documentId=8, content=[paragraph("ü" * 2000)]))
    with monkeypatch.context() as patch:
        patch.setattr(pages, "PAGE_BYTES", 3000)
        assert paged(archive, f"{LIST}?") == ["fedc", "g", "ba"]
    with monkeypatch.context() as patch:
        patch.setattr(pages, "PAGE_SECONDS", -1)
        assert paged(archive, f"{LIST}?id.gt=0&contentTypes=page") == ["f", "b"]
    monkeypatch.setattr(pages, "MOST_KEYS", 2)
    assert paged(archive, f"{LIST}?id.gte=4&offset=2") == ["", "", "gb", ""]


def test_a_type_that_left_the_config_is_still_listed(archive, world):
    Stream(world).notify()
    archive.configure(lambda config: config["contentTypes"].pop())
    assert paged(archive, f"{LIST}?contentTypes=page") == paged(archive, f"{LIST}?documentTypes=page") == ["fb"]


def test_drafts(project, time):
    for name, system in (("a", "one"), ("b/ü", "two"), ("a", "two"), ("c", "one")):
        project.run_import([entry(name)], system)
        time.advance(1)
    expected = {
        "limit=3": ["ab/üa", "c"],
        "systemName=one&limit=1": ["a", "c"],
        "systemName=none": [""],
        "externalId=a&limit=1": ["a", "a"],
        "externalId=b%2F%C3%BC": ["b/ü"],
        "externalId=c&systemName=two": [""],
    }
    assert {query: paged(project, f"/documents?{query}") for query in expected} == expected
    (found,) = project.request("GET", "/api/v1/documents?externalId=a&systemName=two").json()
    assert found == project.draft(found["documentId"])["systemdata"]
    assert found["systemName"] == "two"
    assert paged(project.world.project("other"), "/documents?externalId=a") == [""]


def test_a_bad_query_names_its_parameter(project):
    bad = ["limit=0", "offset=10001", "id=x", "id.gt=1.5", "publishedAt.gt=03/04/2020", "reverse=maybe", "after=ü"]
    for path in (*(f"{LIST}?{query}" for query in bad), "/documents?externalId=", "/documents?after=AAAA"):
        answer = project.request("GET", API + path)
        (named,) = answer.json()["error_details"]
        assert (answer.status_code, named.removesuffix(".0")) == (400, path.partition("?")[2].partition("=")[0])


def test_the_read_scope_shows_no_drafts(archive):
    reader = archive.with_scopes(Scope.READ)
    paths = (LIST, "/documents", "/documents/1/revisions", "/documents/1/revisions/1000001")
    assert [reader.request("GET", API + path).status_code for path in paths] == [200, 403, 403, 403]
