"""HEAD, CORS and ETags."""

import pytest

from copydesk import clock
from copydesk.storage.documents import revisions
from support.builders import command, entry, paragraph
from support.in_process import answer_to, gateway_event, template
from support.live import API

SITE = "https://www.example.org"
READS = (
    f"{API}/documents/1/latestPublication",
    "/task/find/a/file/contents?type=text",
    f"{API}/documents/9/latestDraft",
)


@pytest.fixture
def filled(project):
    project.imported(entry(publish=True, title="Café"))
    project.request("POST", "/task/import/documents/a/text", content=b"Some words")
    return project


def allow(project, origins):
    project.configure(lambda config: config["settings"].update(allowedOrigins=origins))


def allowed_origin(project, url, origin, method="GET"):
    return project.request(method, url, headers={"Origin": origin}).headers.get("access-control-allow-origin")


def test_head_is_get_without_the_body(filled):
    for url in READS:
        got, head = filled.request("GET", url), filled.request("HEAD", url)
        assert (head.status_code, head.content) == (got.status_code, b"")
        assert head.headers == got.headers | {"content-length": str(len(got.content))}
    assert filled.request("HEAD", f"{API}/documents/1/commands").status_code == 405


def test_the_gateway_passes_head_and_preflights_wherever_it_passes_get():
    resources = template()["Resources"].values()
    events = [event for resource in resources for event in resource.get("Properties", {}).get("Events", {}).values()]
    routes = {(one["Properties"]["Path"], one["Properties"]["Method"]) for one in events if one["Type"] == "Api"}
    # No page of another origin reads the console's files.
    routes = {(path, method) for path, method in routes if not path.startswith("/console")}
    assert {(path, other) for path, method in routes if method == "GET" for other in ("HEAD", "OPTIONS")} <= routes


def test_only_allowed_origins_may_read(filled):
    assert [allowed_origin(filled, url, SITE) for url in READS] == [None] * 3
    allow(filled, ["HTTPS://www.example.org:443/"])
    assert [allowed_origin(filled, url, SITE) for url in READS] == [SITE] * 3
    assert [allowed_origin(filled, url, f"{SITE}.evil.example") for url in READS] == [None] * 3
    assert allowed_origin(filled, f"{API}/import/documents", SITE, "POST") is None
    assert "Origin" in filled.request("GET", READS[0]).headers["vary"]
    allow(filled, ["*"])
    assert allowed_origin(filled, READS[0], "http://localhost:3000") == "http://localhost:3000"


@pytest.mark.parametrize(("method", "status"), [("GET", 204), ("POST", 405)])
def test_a_preflight_succeeds_for_reads_only(world, method, status):
    for url in READS:
        answer = answer_to(
            gateway_event("OPTIONS", url, headers={"Origin": SITE, "Access-Control-Request-Method": method})
        )
        assert answer.status_code == status
        assert ("Authorization" in answer.headers.get("access-control-allow-headers", "")) == (status == 204)


@pytest.mark.parametrize("origins", [SITE, ["www.example.org"], [f"{SITE}/news"], [7]])
def test_a_faulty_origin_is_refused(project, origins):
    config = project.read("/projectConfig")
    config["settings"]["allowedOrigins"] = origins
    result = project.request("POST", f"{API}/projectConfig", json={"channelConfig": config, "plan": True}).json()
    assert result["violations"][0]["pointer"].startswith("/settings/allowedOrigins")


def revalidated(project, url, tag):
    return project.request("GET", url, headers={"If-None-Match": tag}).status_code


def test_an_etag_holds_until_what_is_shown_changes(filled, monkeypatch):
    url = READS[0]
    tag = filled.request("GET", url).headers["etag"].removeprefix("W/")
    filled.edit(1, command("setTitle", value="Only a draft"))
    with monkeypatch.context() as patched:
        patched.delattr(revisions, "body")
        assert [revalidated(filled, url, one) for one in (tag, f'"other", W/{tag}')] == [304, 304]
    assert revalidated(filled, f"{url}?fields=html", tag) == 200
    filled.edit(1, command("publish"))
    assert revalidated(filled, url, tag) == 200
    filled.edit(1, command("unpublish"))
    assert revalidated(filled, url, "*") == 404


def test_an_etag_follows_timed_conditions_and_linked_paths(filled, monkeypatch):
    timed = paragraph("Later", conditions={"dateTime": {"gte": "2999-01-01T00:00:00Z"}})
    number = filled.imported(entry("b", publish=True, content=[timed, paragraph('<a data-li-document-ref="1">a</a>')]))
    url = f"{API}/documents/{number}/latestPublication?fields=html"
    tag = filled.request("GET", url).headers["etag"]
    assert revalidated(filled, url, tag) == 304
    with monkeypatch.context() as patched:
        patched.setattr(clock, "now", lambda: "3000-01-01T00:00:00.000Z")
        assert revalidated(filled, url, tag) == 200
    filled.edit(1, command("unpublish"))
    assert revalidated(filled, url, tag) == 200
