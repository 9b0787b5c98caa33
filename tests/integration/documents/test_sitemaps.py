from xml.etree import ElementTree

import pytest

from copydesk import clock
from copydesk.domain import limits
from copydesk.domain.documents.routing import sitemaps
from copydesk.domain.instants import plus_seconds
from copydesk.storage.documents import sitemap_months
from support.builders import command, entry
from support.live import API

SITE = "https://example.org/a&b"
LATER = "1999-01-01T00:00:00.000Z"


def dated(name, first, last=None, **fields):
    dates = {"firstPublicationDate": f"{first}-05T00:00:00Z", "lastPublicationDate": last or f"{first}-06T00:00:00Z"}
    return entry(name, title=name, publish=True, publishControl=dates, **fields)


def get(project, route, query):
    return project.request("GET", f"{API}/sitemaps/{route}?baseUrl=https://example.org/a%26b/&{query}")


def listed(project, route, query=""):
    """Each address without the site's, with its date."""
    answer = get(project, route, query)
    assert (answer.status_code, answer.headers["content-type"]) == (200, "application/xml")
    root = ElementTree.fromstring(answer.content)
    name = {"index": "sitemapindex", "entries": "urlset"}[route]
    assert root.tag == f"{{http://www.sitemaps.org/schemas/sitemap/0.9}}{name}"
    return {loc.text.removeprefix(SITE): lastmod.text for loc, lastmod in root}


def test_public_documents_are_listed_by_the_month_of_their_first_publication(project):
    first, second = project.imported(dated("Café", "1962-02", LATER)), project.imported(dated("b", "1962-02"))
    page = project.imported(dated("c", "1970-01", contentType="page", metadata={"title": "c"}))
    project.imported(entry("draft"))
    project.edit(project.imported(dated("gone", "1980-01")), command("unpublish"))

    assert listed(project, "index") == {
        "/sitemap.1962-02.xml": LATER,
        "/sitemap.1970-01.xml": "1970-01-06T00:00:00.000Z",
    }
    assert listed(project, "entries", "date=1962-02") == {
        f"/1962/02/caf%C3%A9--{first}": LATER,
        f"/1962/02/b--{second}": "1962-02-06T00:00:00.000Z",
    }
    query = "contentTypes=article,unknown&entriesPerPage=1"
    assert list(listed(project, "index", query)) == ["/sitemap.1962-02.xml", "/sitemap.1962-02.2.xml"]
    assert list(listed(project, "entries", f"{query}&date=1962-02.2")) == [f"/1962/02/b--{second}"]
    assert list(listed(project, "entries", "date=1970-01")) == [f"/c--{page}"]
    assert [listed(project, "entries", f"{query}&date={one}") for one in ("1970-01", "1962-02.3")] == [{}, {}]


def test_a_summary_never_shows_what_was_retracted_nor_hides_what_is_new(project, monkeypatch):
    monkeypatch.setattr(sitemap_months, "SMALL_SHARD_KEYS", 1)
    # The first and the ninth share a shard.
    project.run_import([dated(f"n{number}", "1962-02") for number in range(9)])
    with monkeypatch.context() as patched:
        patched.setattr(sitemap_months, "_SUMMING_SECONDS", 0)
        assert get(project, "index", "").status_code == 503
    assert len(listed(project, "entries", "date=1962-02")) == 9

    project.edit(1, command("unpublish"))
    project.edit(9, command("setTitle", value="Moved"), command("publish"))
    paths = listed(project, "entries", "date=1962-02")
    assert (len(paths), "/1962/02/moved--9" in paths) == (8, True)

    project.imported(dated(project.draft(1)["systemdata"]["externalId"], "1950-01", checksum="2"))
    assert len(listed(project, "entries", "date=1962-02")) == 8
    later = plus_seconds(clock.now(), 3601)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert list(listed(project, "index")) == ["/sitemap.1950-01.xml", "/sitemap.1962-02.xml"]


def test_long_addresses_end_a_page_before_it_is_too_large():
    query = sitemaps.IndexQuery.parse({"baseUrl": SITE})
    pages = list(sitemaps.pages(sitemaps.Month(LATER, dict.fromkeys(range(20_000), 400)), query))
    assert [number for page in pages for number in page] == list(range(20_000))
    size = len(sitemaps.entries_xml([("x" * 400, LATER)] * len(pages[0]), query).encode())
    assert 0.99 * limits.RESPONSE_BYTES < size <= limits.RESPONSE_BYTES


@pytest.mark.parametrize("fault", ["date=1962-13", "date=1962-02.0", "entriesPerPage=0", "baseUrl=example.org"])
def test_a_faulty_parameter_is_named(project, fault):
    answer = get(project, "entries", f"date=1962-02&{fault}")
    assert (answer.status_code, fault.partition("=")[0] in answer.text) == (400, True)
