"""The search routes of the documents API."""

import pytest

from copydesk.domain.projects.scopes import Scope
from copydesk.services.search import pages
from support.builders import command, component, entry, paragraph
from support.live import API
from support.search import found, query, search


def article(name, *texts, publish=True, **fields):
    content = [paragraph(text, f"p{number}") for number, text in enumerate(texts)]
    return entry(name, publish=publish, content=content, **fields)


def rewrite(text):
    return command("setEditableDirective", componentId="p0", directiveName="text", value=text)


def import_all(project, *entries):
    logs = project.run_import(list(entries))["logs"]
    assert "failed" not in [log["state"] for log in logs], logs
    return [log["document_id"] for log in logs]


def test_parameters_and_the_shape_of_results(project, indexing):
    german = {"language": {"locale": "de", "groupId": "g1"}, "categories": ["Hafen"]}
    ids = import_all(
        project,
        article("de", "Die Häuser am <b>Hafen</b> & Zürich", metadata=german),
        article("en", "Harbours are closing", metadata={"language": {"locale": "en", "groupId": "g1"}}),
        entry("page", publish=True, contentType="page", title="Harbour", metadata={"title": "x", "tags": ["Tides"]}),
    )
    indexing.catch_up()

    assert found(project, search="haus zurich") == ["de"]
    assert found(project, search="harbour", sort="relevance") == ["page", "en"]
    assert found(project, search='"harbour"') == found(project, search="tide") == ["page"]
    assert found(project, contentTypes="page,recipe") == ["page"]
    assert found(project, categories="Hafen,Rail") == found(project, languages="de,fr") == ["de"]
    assert sorted(found(project, languageGroupId="g1")) == ["de", "en"]
    assert found(project, languageGroupId="g1", search="close", languages="en") == ["en"]
    (result,) = search(project, search="hafen", highlight="true").json()["results"]
    assert result.pop("highlight") == "Die Häuser am <mark>Hafen</mark> &amp; Zürich"
    assert result == {key: project.publication(ids[0])[key] for key in ("systemdata", "metadata", "content")}
    assert search(project, fields="id,content", sort="documentId", limit=999).json()["results"] == [
        {"documentId": one, "projectId": 1} for one in sorted(ids)
    ]

    bare = project.request("GET", "/api/v1/publications/search?limit=2&fields=references")
    assert [list(one) for one in bare.json()] == [["references"]] * 2
    last = search(project, after=bare.headers["x-cursor"]).json()
    assert (len(last["results"]), last["total"], "cursor" in last) == (1, 3, False)
    for faulty in ({"offset": 10_001}, {"after": "x"}, {"sort": "size"}, {"filters": "{"}, {"limit": 0}):
        answer = search(project, **faulty)
        assert (answer.status_code, list(answer.json()["error_details"])) == (400, list(faulty))


def test_a_drafts_words_never_find_its_publication(project, indexing):
    live, _ = import_all(project, article("live", "calm"), article("unseen", "storm", publish=False))
    project.edit(live, rewrite("storm"))
    indexing.catch_up()
    assert (found(project, search="storm"), found(project, search="calm")) == ([], ["live"])
    assert (found(project, "drafts", search="storm"), found(project, "drafts", search="calm")) == (
        ["live", "unseen"],
        [],
    )
    assert found(project, "drafts", filters={"key": "isPublished", "term": False}) == ["unseen"]
    assert found(project, "drafts", sort="-externalId", filters={"key": "systemName", "term": "test"}) == [
        "unseen",
        "live",
    ]
    assert search(project, filters={"key": "updatedAt", "exists": True}).status_code == 400
    assert search(project.with_scopes(Scope.READ), "drafts").status_code == 403


@pytest.mark.parametrize("fields", ["id", "content"])
def test_nothing_stale_shows_while_the_index_lags(project, indexing, fields):
    names = ("retracted", "corrected", "untagged", "edited", "kept")
    ids = dict(
        zip(names, import_all(project, *(article(n, "secret", metadata={"tags": ["x"]}) for n in names)), strict=True)
    )
    indexing.catch_up()
    project.edit(ids["retracted"], command("unpublish"))
    project.edit(ids["corrected"], rewrite("public"), command("publish"))
    project.edit(ids["untagged"], command("setMetadataProperty", propertyName="tags", value=["y"]), command("publish"))
    project.edit(ids["edited"], rewrite("secret draft"))

    page = search(project, search="secret", highlight="true", fields=fields).json()
    assert (page["total"], [one["highlight"] for one in page["results"]]) == (3, ["<mark>secret</mark>"] * 3)
    assert search(project, filters={"key": "metadata.tags", "term": "x"}, fields=fields).json()["total"] == 3
    assert search(project, filters={"key": "documentId", "term": ids["retracted"]}).json() == {
        "results": [],
        "total": 0,
    }

    for sort in ("documentId", "relevance"):
        paged, cursor = [], ""
        while cursor is not None:
            page = search(project, search="secret", limit=1, sort=sort, after=cursor).json()
            paged += [one["systemdata"]["externalId"] for one in page["results"]]
            cursor = page.get("cursor")
        assert sorted(paged) == ["edited", "kept", "untagged"]


def test_a_hidden_components_words_count_only_when_it_is_shown(project, indexing):
    timed = component("paragraph", content={"text": "winner"}, conditions={"dateTime": {"gte": "2999-01-01"}})
    import_all(project, entry(publish=True, content=[paragraph("prize"), timed]))
    indexing.catch_up()
    assert (found(project, search="winner"), found(project, search="prize")) == ([], ["a"])
    assert found(project, search="winner", ignoreComponentConditions="true") == ["a"]
    assert found(project, search="winner", componentConditions={"dateTime": "3000-01-01"}) == ["a"]


def test_a_page_ends_before_it_outgrows_a_response(project, indexing, monkeypatch):
    import_all(project, *(article(name, "word " * 400) for name in "abc"))
    indexing.catch_up()
    monkeypatch.setattr(pages, "PAGE_BYTES", 6000)
    first = search(project).json()
    second = search(project, after=first["cursor"]).json()
    assert [(len(page["results"]), page["total"]) for page in (first, second)] == [(2, 3), (1, 3)]


def test_incoming_references(project, indexing):
    target = project.imported(entry("target"))
    related = {"related": {"$ref": "documents", "references": [{"id": str(target)}, {"id": "999"}]}}
    link = f'<a href="/t" data-li-document-ref="{target}">see</a>'
    one, two, draft = (
        project.imported(referrer)
        for referrer in (
            article("one", metadata=related),
            article("two", link, metadata={"teaserImage": {"mediaId": "m1", "url": "https://example.test/a.jpg"}}),
            article("draft", link, publish=False),
        )
    )
    indexing.catch_up()

    def referrers(path, **parameters):
        return project.read(f"/{path}/incomingDocumentReferences{query(**parameters)}")

    first = referrers(f"documents/{target}", limit=1)
    reference = {"id": str(target), "type": "document", "location": "metadata", "propertyName": "related"}
    assert (first["results"], first["total"]) == ([{"id": one, "references": [reference]}], 2)
    assert [item["id"] for item in referrers(f"documents/{target}", after=first["cursor"])["results"]] == [two]
    assert [item["id"] for item in referrers(f"drafts/{target}")["results"]] == [one, two, draft]
    assert [item["id"] for item in referrers("mediaLibrary/m1")["results"]] == [two]
    assert project.request("GET", "/api/v1/documents/12345/incomingDocumentReferences").json() == []
    project.edit(two, rewrite("no link"), command("publish"))
    assert referrers(f"documents/{target}")["total"] == 1
    reader = project.with_scopes(Scope.READ)
    assert reader.request("GET", f"{API}/drafts/{target}/incomingDocumentReferences").status_code == 403


@pytest.mark.parametrize("counted", [100, 3])
def test_a_false_hit_on_another_page_is_in_no_total_and_repeats_no_result(project, indexing, monkeypatch, counted):
    monkeypatch.setattr(pages, "_COUNTED_HITS", counted)
    timed = component("paragraph", content={"text": "winner"}, conditions={"dateTime": {"gte": "2999-01-01"}})
    articles = [article(name, "winner") for name in "acde"]
    ids = import_all(project, entry("b", publish=True, content=[timed]), *articles)
    indexing.catch_up()
    project.edit(ids[1], command("unpublish"))

    def page(**place):
        answer = search(project, "drafts", search="winner", limit=1, filters=published, **place).json()
        return [one["systemdata"]["externalId"] for one in answer["results"]], answer["total"], answer.get("cursor")

    published = {"key": "isPublished", "term": True}
    by_offset = [page(sort="externalId", offset=offset)[:2] for offset in range(4)]
    assert by_offset == [(["c"], 3), (["d"], 3), (["e"], 3), ([], 3)]
    by_cursor, cursor = [], ""
    while cursor is not None:
        names, _, cursor = page(sort="externalId,relevance", after=cursor)
        by_cursor += names
    assert by_cursor == ["c", "d", "e"]
    only_retracted = {"key": "documentId", "term": ids[1]}
    assert search(project, search="winner", filters=only_retracted, offset=1).json() == {"results": [], "total": 0}
