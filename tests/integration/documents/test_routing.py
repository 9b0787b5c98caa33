from urllib.parse import quote

import pytest

from copydesk import clock
from copydesk.domain.projects.scopes import Scope
from support.builders import command, entry, paragraph, retraction
from support.live import API

DATED = {"publishControl": {"firstPublicationDate": "1962-02-05T10:00:00Z"}}


def resolve(project, path):
    """The status, with the path of a redirect or else the document's id."""
    answer = project.request("GET", f"{API}/routing/resolve?path={quote(path, safe='')}")
    assert "location" not in answer.headers
    if answer.status_code == 404:
        return 404
    assert answer.headers["cache-control"] == "no-cache"
    (found,) = answer.json()
    assert found["type"] == {200: "document", 301: "redirect", 410: "unpublished"}[answer.status_code]
    assert found["resource"]["statusCode"] == answer.status_code
    return answer.status_code, found.get("path") or found["resource"]["id"]


def route(project, handle, **patterns):
    def change(config):
        (content_type,) = (one for one in config["contentTypes"] if one["handle"] == handle)
        content_type["routing"] = {"enabled": bool(patterns), "pathPatterns": patterns}

    project.configure(change)


def page(external_id, slug, checksum="1", **fields):
    metadata = {"title": "A page", "slug": slug}
    return entry(external_id, checksum, contentType="page", metadata=metadata, **{"publish": True} | fields)


def delete(project, external_id):
    project.imported(retraction(external_id))
    assert project.request("DELETE", f"/task/delete/documents/{external_id}").status_code == 200


@pytest.fixture
def pages(project):
    """A project whose pages have no id in their paths."""
    route(project, "page", type="page", current="/:slug")
    return project


def test_an_articles_life(project):
    number = project.imported(entry(title="Zürich votes", formerPaths=["/?p=7", "/old/caf%C3%A9/"]))
    first = f"/{clock.now()[:4]}/{clock.now()[5:7]}/zürich-votes--{number}"
    assert "routing" not in project.draft(number)["metadata"]
    assert [resolve(project, path) for path in (first, "/?p=7")] == [404, 404]

    project.imported(entry(checksum="2", title="Zürich votes", publish=True, **DATED))
    path = f"/1962/02/zürich-votes--{number}"
    assert project.publication(number)["metadata"]["routing"] == {"path": path}
    reader = project.with_scopes(Scope.READ)
    for spelling in (path, quote(path) + "/", path + "?utm_source=mail"):
        assert resolve(reader, spelling) == (200, number)
    for old in (first, "/?p=7", "/?p=7&fbclid=x", "/old/café", "/old/café/?utm_source=mail"):
        assert resolve(reader, old) == (301, path)
    assert [resolve(reader, one) for one in ("/?p=8", "/", f"/route-{number}", "/x" * 2000)] == [404] * 4

    project.edit(number, command("setTitle", value="A secret"))
    assert resolve(reader, f"/1962/02/a-secret--{number}") == (301, path)
    project.edit(number, command("publish"))
    assert resolve(reader, path) == (301, f"/1962/02/a-secret--{number}")

    project.edit(number, command("unpublish"))
    assert [resolve(reader, one) for one in (path, "/?p=7")] == [(410, number)] * 2


def test_a_document_that_was_public_only_elsewhere_stays_hidden(project):
    number = project.imported(entry(formerPaths=["/old"], flags={"unpublish": True}, **DATED))
    assert [resolve(project, path) for path in ("/old", f"/1962/02/a-title--{number}")] == [404, 404]


def test_a_new_pattern_holds_from_the_next_publish(project):
    route(project, "article")
    number = project.imported(entry(publish=True, formerPaths=["/old"]))
    assert resolve(project, "/old") == (200, number)

    route(project, "article", current="/a/:id")
    assert resolve(project, f"/a/{number}") == 404
    project.edit(number, command("publish"))
    assert resolve(project, "/old") == (301, f"/a/{number}")

    route(project, "article", current="/b/:id", legacy=["/c/:slug/:id"])
    assert resolve(project, f"/a/{number}") == (200, number)
    assert resolve(project, f"/c/any/{number}") == (301, f"/a/{number}")


def test_an_old_address_beats_an_id_that_it_seems_to_hold(project):
    route(project, "article", current="/:slug-:id")
    first = project.imported(entry("a", publish=True))
    second = project.imported(entry("b", publish=True, formerPaths=[f"/route-{first}"]))
    assert resolve(project, f"/route-{first}") == (301, f"/a-title-{second}")


def test_two_pages_cannot_be_public_at_one_path(pages):
    first = pages.imported(page("first", "about"))
    assert resolve(pages, "/about/") == (200, first)
    (log,) = pages.run_import([page("second", "about")])["logs"]
    assert log["state"] == "failed"
    assert f'"/about" is taken by document {first} (external id "first")' in log["reason"]

    second = pages.imported(page("second", "about", publish=False))
    refusal = pages.patch(second, command("publish"))
    assert (refusal.status_code, f"document {first}" in refusal.text) == (400, True)

    pages.edit(first, command("unpublish"))
    assert resolve(pages, "/about") == (410, first)
    pages.edit(second, command("publish"))
    assert resolve(pages, "/about") == (200, second)
    assert pages.patch(first, command("publish")).status_code == 400


def test_a_schedule_that_meets_a_taken_path_says_so(pages):
    first, second = pages.imported(page("first", "about")), pages.imported(page("second", "about", publish=False))
    pages.edit(second, command("addPublishSchedule", date=clock.now()))
    pages.world.drain("timer_queue")
    assert f"document {first}" in pages.draft(second)["systemdata"]["publishControl"]["lastScheduleError"]
    assert pages.publication(second) is None


@pytest.mark.parametrize("is_dry", [False, True])
def test_one_job_sees_its_own_paths(pages, is_dry):
    logs = pages.run_import([page(f"p{number}", "same") for number in range(6)], dryRun=is_dry)["logs"]
    assert sorted(log["state"] for log in logs) == ["failed"] * 5 + ["published"]
    assert (resolve(pages, "/same") == 404) == is_dry


def test_a_pages_earlier_path_redirects_unless_another_page_is_there(pages):
    pages.imported(page("first", "about"))
    pages.imported(page("first", "team", "2"))
    assert resolve(pages, "/about") == (301, "/team")
    second = pages.imported(page("second", "about"))
    assert resolve(pages, "/about") == (200, second)
    delete(pages, "second")
    assert resolve(pages, "/about") == (301, "/team")


def test_a_former_path_stays_with_the_first_until_it_lets_go(project):
    first = project.imported(entry("a", publish=True, formerPaths=["/old"], **DATED))
    (log,) = project.run_import([entry("b", publish=True, formerPaths=["/old/"], **DATED)])["logs"]
    assert f"already a path of document {first}" in log["warnings"][0]
    assert resolve(project, "/old") == (301, f"/1962/02/a-title--{first}")
    project.imported(entry("a", "2", formerPaths=[]))
    assert resolve(project, "/old") == (301, f"/1962/02/a-title--{log['document_id']}")


def test_a_deleted_documents_paths_are_gone_if_they_were_public_and_free_again(pages):
    first = pages.imported(page("first", "about", formerPaths=["/old"]))
    article = pages.imported(entry("article", publish=True, **DATED))
    pages.imported(page("draft", "secret", publish=False, formerPaths=["/old-secret"]))
    for external_id in ("first", "article", "draft"):
        delete(pages, external_id)

    for path, document_id in [("/about", first), ("/old/", first), (f"/1962/02/a-title--{article}", article)]:
        answer = pages.request("GET", f"{API}/routing/resolve?path={path}")
        gone = [{"type": "deleted", "resource": {"id": document_id, "statusCode": 410}}]
        assert (answer.status_code, answer.json()) == (410, gone)
    assert [resolve(pages, path) for path in ("/secret", "/old-secret")] == [404, 404]
    assert not [key for key, _ in pages.world.items() if "#path#" in key]
    second = pages.imported(page("second", "about"))
    assert resolve(pages, "/about") == (200, second)


def test_faulty_former_paths_fail_their_entry(project):
    faulty = ["/a", [""], [7], ["/" + "x" * 1100], [f"/{number}" for number in range(51)]]
    logs = project.run_import([entry(str(at), formerPaths=one) for at, one in enumerate(faulty)])["logs"]
    assert [(log["state"], "formerPaths" in log["reason"]) for log in logs] == [("failed", True)] * 5


def test_html_links_to_the_paths_of_public_documents_only(project):
    public = project.imported(entry("public", title="Café", publish=True, **DATED))
    secret = project.imported(entry("secret", title="Secret", publish=True))
    project.edit(secret, command("unpublish"))
    text = f'<a data-li-document-ref="{public}">a</a><a data-li-document-ref="{secret}" href="/was">b</a>'
    timed = paragraph("Not yet", conditions={"dateTime": {"gte": "2999-01-01T00:00:00Z"}})
    number = project.imported(entry(publish=True, content=[paragraph(text), timed]))
    linked = text.replace(">a<", f' href="/1962/02/caf%C3%A9--{public}">a<')
    revision = project.draft(number)["systemdata"]["revisionId"]
    for route_end in ("latestPublication", "latestDraft", f"revisions/{revision}"):
        assert project.read(f"/documents/{number}/{route_end}?fields=html") == {"html": f"<p>{linked}</p>"}
    assert "html" not in project.publication(number)


def test_the_routing_that_was_read_is_a_valid_old_value(project):
    number = project.imported(entry(publish=True))
    read = project.draft(number)["metadata"]["routing"]
    project.edit(number, command("setMetadataProperty", propertyName="routing", value={"path": "/x"}, oldValue=read))
    assert project.draft(number)["metadata"]["routing"] == read
