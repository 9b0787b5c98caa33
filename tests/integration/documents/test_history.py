from copydesk.services.documents import schedules
from copydesk.storage import table
from copydesk.storage.documents.heads import HeadItem
from support.builders import command, entry, paragraph
from support.live import API


def test_history_names_each_actor_and_restores_a_state(project, time):
    status = project.run_import([entry(metadata={"title": "First"}, content=[paragraph("One", "p")])])
    (log,) = status["logs"]
    document, began = log["document_id"], time.now
    path, original = f"/documents/{document}/revisions", project.draft(document)
    time.advance(1)
    project.edit(document, command("setTitle", value="Second"), command("removeComponent", componentId="p"))
    project.edit(document, command("addPublishSchedule", date=time.now))
    schedules.fire(table.get(HeadItem.key("daily", document)))

    first = project.read(f"{path}?limit=3")
    (oldest,) = project.request("GET", f"/api/v1{path}?after={first['cursor']}").json()
    assert [(one["version"], one["actor"]["type"]) for one in first["results"]] == [
        (4, "schedule"),
        (3, "token"),
        (2, "token"),
    ]
    assert oldest == {
        "revisionId": log["revision_id"],
        "version": 1,
        "createdAt": began,
        "actor": {"type": "import", "id": status["id"]},
    }
    assert "cursor" not in project.read(f"{path}?limit=4")
    assert project.read(f"{path}/{first['results'][0]['revisionId']}") == project.draft(document)

    past = project.read(f"{path}/{oldest['revisionId']}")
    assert past | {"systemdata": None} == original | {"systemdata": None}
    assert past["systemdata"].items() >= original["systemdata"].items()

    project.edit(document, command("restoreRevision", revisionId=oldest["revisionId"]))
    restored = project.draft(document)
    assert (restored["systemdata"]["version"], restored["content"]) == (5, original["content"])
    assert project.publication(document)["systemdata"]["title"] == "Second"


def test_what_is_not_a_revision_of_the_document_is_not_found(project, world):
    one, other = project.imported(entry("a")), project.imported(entry("b"))
    revision = project.draft(one)["systemdata"]["revisionId"]
    paths = [f"{other}/revisions/{revision}", *(f"{one}/revisions/{odd}" for odd in (revision + 1, 0, "x", "9" * 5000))]
    assert {project.request("GET", f"{API}/documents/{path}").status_code for path in paths} == {404}
    assert world.project("other").request("GET", f"{API}/documents/{one}/revisions").status_code == 404
    foreign = project.read("/documents?limit=1")["cursor"]
    assert project.request("GET", f"{API}/documents/{one}/revisions?after={foreign}").status_code == 400
