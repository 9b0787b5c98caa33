import hashlib
import hmac
import json
import re

import pytest

from copydesk.domain.projects.scopes import Scope
from support.builders import command, entry
from support.in_process import ROOT, invoke
from support.stream import Stream, record
from support.undoing import undo

URL = "https://receiver.test/hook"
EVERYTHING = [f"document.{name}" for name in ("create", "update", "publish", "unpublish", "delete")]


@pytest.fixture
def stream(world):
    return Stream(world)


def subscribe(project, *configurations, active=True):
    hooks = [{"handle": f"h{n}", "url": URL, "events": EVERYTHING} | one for n, one in enumerate(configurations)]
    project.configure(lambda config: config["settings"].update(webhooks={"active": active, "configurations": hooks}))


def queued(world):
    return [json.loads(message["body"]) for message in world.take("webhook_queue")]


def payloads(world):
    return [json.loads(delivery["body"]) for delivery in queued(world)]


def test_a_documents_life_in_events_and_webhooks(project, world, stream):
    subscribe(project, {})
    document = project.imported(entry(publish=True))
    records = stream.notify()
    for commands in ([command("setTitle", value="New")], [command("publish")], [command("unpublish")]):
        project.edit(document, *commands)
        records += stream.notify()

    events, sent = project.with_scopes(Scope.READ).read("/publicationEvents")["results"], queued(world)
    told = [json.loads(delivery["body"]) for delivery in sent]
    assert [(event["id"], event["eventType"]) for event in events] == [(1, "publish"), (2, "update"), (3, "unpublish")]
    assert [one["event"][9:] for one in told] == ["create", "publish", "update", "publish", "unpublish"]
    assert [one["publicationEvent"] for one in told if "publicationEvent" in one] == events
    assert [one["actor"]["type"] for one in told] == ["importer"] * 2 + ["api-client"] * 3
    assert told[0] == {
        "event": "document.create",
        "deliveryId": sent[0]["id"],
        "projectId": events[0]["projectId"],
        "projectHandle": "daily",
        "webhookHandle": "h0",
        "documentId": document,
        "actor": {"type": "importer", "name": "test", "id": told[0]["actor"]["id"]},
    }
    assert len({delivery["id"] for delivery in sent}) == 5

    # Again as one batch, and then bisected.
    for batch in (records, records[:2], records[2:]):
        invoke("notifier", {"Records": batch})
    assert queued(world) == sent * 2
    assert project.request("GET", "/api/v1/publicationEvents").json() == events
    assert project.read("/publicationEvents?after=2")["results"] == events[2:]
    assert world.project("other").read("/publicationEvents") == {"results": []}


def test_deleting_a_publication_unpublishes_it(project, world, stream):
    subscribe(project, {})
    project.imported(entry(publish=True))
    (head,) = (one["dynamodb"]["NewImage"] for one in stream.read() if one["dynamodb"]["Keys"]["sk"]["S"] == "head")
    gone = {"pk": head["pk"], "sk": head["sk"], "kind": {"S": "deleted-document"}, "actor": {"S": "token:eraser"}}
    invoke("notifier", {"Records": [record(head, gone), record(gone, gone), record(gone, None)]})
    assert [(one["event"], one["actor"]["id"]) for one in payloads(world)] == [
        ("document.unpublish", "eraser"),
        ("document.delete", "eraser"),
    ]
    assert [event["eventType"] for event in project.read("/publicationEvents")["results"]] == ["unpublish"]


def test_only_those_who_asked_are_told(project, world, stream):
    def for_type(name):
        return {"events": [{"name": "document.publish", "conditions": {"contentTypes": [name]}}]}

    reference = {"secret": {"$secretRef": {"name": "kept-elsewhere"}}}
    subscribe(project, for_type("article"), for_type("page"), {"active": False}, {"events": ["media.x"]}, reference)
    project.imported(entry(publish=True))
    stream.notify()
    assert [(one["webhookHandle"], one["event"]) for one in payloads(world)] == [("h0", "document.publish")]

    subscribe(project, {}, active=False)
    project.imported(entry("b", publish=True))
    stream.notify()
    assert queued(world) == []


def test_the_queue_has_a_signature_and_not_the_secret(project, world, stream):
    subscribe(project, {"handle": "Zürich", "secret": "sésame"}, {"secret": ""})
    project.imported(entry())
    stream.notify()
    signed, unsigned = queued(world)
    stringified = json.dumps(json.loads(signed["body"]), separators=(",", ":"), ensure_ascii=False).encode()
    assert signed["body"].encode() == stringified
    assert signed["signature"] == "sha256=" + hmac.new("sésame".encode(), stringified, hashlib.sha256).hexdigest()
    assert "sésame" not in str(signed)
    assert unsigned["signature"] is None


@pytest.mark.parametrize(("function", "state"), [("import_worker", "success"), ("import_failures", "failed")])
def test_a_jobs_webhook_is_queued_when_it_ends(project, world, stream, function, state):
    job = project.start_import([entry()], webhook=URL, context={"batch": 1})
    stream.notify()
    assert queued(world) == []

    world.deliver(world.take(), function)
    records = stream.notify()
    (delivery,) = queued(world)
    assert delivery["url"] == URL
    assert json.loads(delivery["body"]) == {
        "source": "livingdocs-document-import",
        "id": job,
        "state": state,
        "overview": project.status(job)["overview"],
        "context": {"batch": 1},
        "deliveryId": delivery["id"],
    }

    finished = world.items()[f"daily#job#{job}", "job"]
    invoke("notifier", {"Records": [*records, record(finished, finished), record(finished, None)]})
    assert queued(world) == [delivery]


def test_the_webhooks_page_shows_what_is_sent(project, world, stream, time):
    page = (ROOT / "docs" / "reference" / "webhooks.md").read_text()
    of_job, settings, of_document, *_ = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL))
    project.configure(lambda config: config["settings"].update(webhooks=settings))
    job = project.run_import([entry(publish=True)], "archive", webhook=URL, context={"batch": 7})["id"]
    stream.notify()
    of_job["id"] = of_document["actor"]["id"] = job
    sent = queued(world)
    assert [json.loads(delivery["body"]) for delivery in sent] == [
        shown | {"deliveryId": delivery["id"]} for shown, delivery in zip((of_document, of_job), sent, strict=True)
    ]

    names = {"hmac": hmac, "hashlib": hashlib}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["is_genuine"](sent[0]["body"].encode(), sent[0]["signature"], "a-long-random-text")


def test_the_samples_are_what_they_say(world):
    world.project("default")
    for name in ("document-published", "job-finished"):
        invoke("notifier", json.loads((ROOT / "events" / f"notifier.{name}.json").read_text()))
    (sample,) = json.loads((ROOT / "events" / "webhook_sender.delivery.json").read_text())["Records"]
    assert queued(world) == [json.loads(sample["body"])]
    assert ("default#events", "tail") in world.items()


def test_a_document_of_the_files_api_shows_only_from_its_adoption_to_its_deletion(project, world, stream):
    def seen():
        stream.notify()
        return [one["event"] for one in payloads(world)], len(project.read("/documents")["results"])

    subscribe(project, {})
    path = (
        project.request("POST", "/rest/documents", json={"externalId": "a"}).headers["location"].partition("/live")[2]
    )
    assert seen() == ([], 0)
    assert project.read("/documents?externalId=a") == {"results": []}
    project.imported(entry("a"))
    assert seen() == (["document.create"], 1)
    assert project.request("DELETE", path).status_code == 204
    assert seen() == (["document.delete"], 0)
    world.drain("timer_queue")
    assert seen() == ([], 0)


def test_a_reused_uuid_and_each_rename_have_events_of_their_own(project, world, stream):
    def step(method, **arguments):
        assert (
            project.request(method, "/rest/documents/0b7e6a52-5d0e-4f6b-9c53-1f2e3d4c5b6a", **arguments).status_code
            < 300
        )
        stream.notify()

    subscribe(project, {})
    for _ in range(2):
        step("PUT", json={"externalId": "a"})
        document = project.imported(entry("a", publish=True))
        stream.notify()
        for name in ("b", "a"):
            step("PUT", json={"externalId": name})
        project.edit(document, command("unpublish"))
        stream.notify()
        step("DELETE")
    events, told = project.read("/publicationEvents")["results"], payloads(world)
    assert [event["eventType"] for event in events] == ["publish", "update", "update", "unpublish"] * 2
    assert [one["publicationEvent"] for one in told if "publicationEvent" in one] == events
    assert len({one["deliveryId"] for one in told}) == len(told) == 16


def set_metadata(name, value):
    return command("setMetadataProperty", propertyName=name, value=value)


def test_conditions_on_metadata_go_by_the_body_that_the_event_is_about(project, world, stream):
    conditions = {"metadataProperties": [{"name": "breaking", "value": True}, {"name": "tags", "value": "sea"}]}
    subscribe(project, {"events": [{"name": name, "conditions": conditions} for name in EVERYTHING]})
    project.imported(entry("calm", publish=True, metadata={"breaking": False, "tags": ["sea"]}))
    document = project.imported(entry(publish=True, metadata={"breaking": True, "tags": ["air", "sea"]}))
    stream.notify()
    for commands in ([set_metadata("breaking", False)], [command("unpublish")], [command("publish")]):
        project.edit(document, *commands)
        stream.notify()

    told = [(one["documentId"], one["event"][9:]) for one in payloads(world)]
    assert told == [(document, "create"), (document, "publish"), (document, "unpublish")]


def test_conditions_hold_for_a_deleted_document_until_its_metadata_is_gone(project, world, stream):
    conditions = {"metadataProperties": [{"name": "breaking", "value": True}]}
    events = [{"name": name, "conditions": conditions} for name in ("document.unpublish", "document.delete")]
    subscribe(project, {"events": events})
    project.imported(entry("calm", metadata={"breaking": False}))
    urgent = project.imported(entry("urgent", metadata={"breaking": True}))
    job = project.run_import([entry("undone", publish=True, metadata={"breaking": False})])
    stream.notify()

    for name in ("calm", "urgent"):
        assert project.request("DELETE", f"/task/delete/documents/{name}").status_code == 200
    stream.notify()
    assert [one["documentId"] for one in payloads(world)] == [urgent]

    # An undo removes a short history at once.
    undo(project, job["id"])
    stream.notify()
    assert [one["event"] for one in payloads(world)] == ["document.unpublish", "document.delete"]


def test_an_update_names_the_changed_properties_and_can_be_filtered_by_them(project, world, stream):
    watching = {"name": "document.update", "changeFilter": {"metadataProperties": ["title", "slug"]}}
    subscribe(project, {"events": ["document.update"]}, {"events": [watching]})
    document = project.imported(entry(metadata={"title": "Old", "priority": 1}))
    stream.notify()
    for one in (set_metadata("priority", 2), command("setTitle", value="New"), set_metadata("title", None)):
        project.edit(document, one)
        stream.notify()

    told = [(one["webhookHandle"], one["metadataPropertyChanges"]) for one in payloads(world)]
    assert told == [("h0", ["priority"]), ("h0", []), ("h0", ["title"]), ("h1", ["title"])]
