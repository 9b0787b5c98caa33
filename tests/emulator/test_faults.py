"""Each scenario runs once for every AWS call that it makes and every way in which that call can fail.

A scenario sets the stage, yields, acts while a fault lies in wait, yields again, and then checks the outcome.
"""

import hashlib
import json
import random
from collections import Counter

import pytest

from copydesk.domain.instants import plus_seconds
from copydesk.storage import aws
from copydesk.storage.imports import segments
from support.builders import command, entry, paragraph, retraction
from support.drops import Bucket, json_lines
from support.faults import FAULTS
from support.live import API

pytestmark = pytest.mark.faults

WEBHOOK = "https://example.test/hook"
# Too large for an item, even compressed.
LONG_TEXT = random.Random(1).randbytes(40_000).hex()
UPLOAD = "/task/import/documents/scan/text?allowNewDocument=true"


def heads(trial):
    return {
        item["external_id"]["S"]: int(pk.rpartition("#")[2])
        for (pk, _), item in trial.world.items().items()
        if item["kind"]["S"] == "document"
    }


def of_kind(trial, kind):
    return [item for item in trial.world.items().values() if item["kind"]["S"] == kind]


def events(trial):
    found = trial.project.read("/publicationEvents")["results"]
    assert [event["id"] for event in found] == list(range(1, len(found) + 1))
    return [(event["documentId"], event["eventType"]) for event in found]


def statuses(trial):
    found = [trial.project.status(job["pk"]["S"].rpartition("#")[2]) for job in of_kind(trial, "job")]
    assert all(status["finished"] for status in found)
    return found


def stored_contents(trial):
    listing = aws.s3().list_objects_v2(Bucket=trial.world.settings.bucket, Prefix="contents/")
    return listing.get("Contents", [])


def an_import(trial):
    project = trial.project
    project.imported(entry("old", publish=True))
    trial.settle()
    batch = [
        entry("new", publish=True, content=[paragraph(LONG_TEXT)]),
        entry("old", "2", publish=True, title="Corrected"),
        entry("faulty", contentType="recipe"),
        retraction("old"),
        entry("draft"),
    ]
    yield
    body = {"systemName": "test", "documents": batch, "webhook": WEBHOOK}
    job = trial.ask(lambda: project.request("POST", f"{API}/import/documents", json=body)).json()["id"]
    was_posted_once = not trial.retries
    trial.settle()
    trial.wait(61)
    yield
    ids, status = heads(trial), project.status(job)
    assert (status["state"], len(of_kind(trial, "document")), ids.keys()) == ("success", 3, {"new", "old", "draft"})
    if was_posted_once:
        assert [log["state"] for log in status["logs"]] == [
            "published",
            "published",
            "failed",
            "unpublished",
            "imported",
        ]
    assert project.publication(ids["new"])["content"][0]["content"]["text"] == LONG_TEXT
    assert (project.draft(ids["old"])["systemdata"]["title"], project.publication(ids["old"])) == ("Corrected", None)
    # A request that failed may have started a job too. Between them, the logs tell of each change once.
    jobs = statuses(trial)
    changes = Counter(log["state"] for one in jobs for log in one["logs"] if log["state"] not in {"skipped", "failed"})
    assert (changes, len(of_kind(trial, "revision"))) == ({"published": 3, "unpublished": 1, "imported": 1}, 5)
    assert [kind for document, kind in events(trial) if document == ids["old"]] == ["publish", "update", "unpublish"]
    assert len(events(trial)) == 4
    announced = {payload["id"]: payload["state"] for payload in trial.webhooks.values()}
    assert (len(trial.webhooks), announced[job]) == (len(jobs) - 1, "success")


def a_command(trial):
    project = trial.project
    hooks = {"configurations": [{"handle": "site", "url": WEBHOOK, "events": ["document.publish"]}]}
    project.configure(lambda config: config["settings"].update(webhooks=hooks))
    document_id = project.imported(entry(content=[paragraph(LONG_TEXT)]))
    trial.settle()
    commands = command("insertComponent", componentName="subtitle"), command("publish")
    yield
    answer = trial.ask(lambda: project.patch(document_id, *commands, version=1))
    was_asked_once = not trial.retries
    trial.settle()
    yield
    # A client that got no answer and asks again learns from the version that it had succeeded.
    assert answer.status_code == 204 or (answer.status_code == 409 and not was_asked_once)
    assert [one["component"] for one in project.publication(document_id)["content"]] == ["paragraph", "subtitle"]
    assert project.draft(document_id)["systemdata"]["version"] == 2
    assert (events(trial), len(trial.webhooks)) == ([(document_id, "publish")], 1)


def a_schedule(trial):
    project = trial.project
    document_id = project.imported(entry())
    trial.settle()
    date = plus_seconds(trial.now, 100)
    yield
    assert trial.ask(lambda: project.patch(document_id, command("addPublishSchedule", date=date))).status_code == 204
    trial.settle()
    assert project.publication(document_id) is None
    trial.wait(100)
    yield
    systemdata = project.draft(document_id)["systemdata"]
    assert (systemdata["version"], systemdata["lastPublicationDate"], systemdata["publishControl"]) == (3, date, {})
    assert events(trial) == [(document_id, "publish")]


def upload(trial, data):
    headers = {"Content-Type": "application/octet-stream"}
    return trial.ask(lambda: trial.project.request("POST", UPLOAD, content=data, headers=headers))


def assert_trail(trial, *contents):
    project = trial.project
    (document,) = project.request("GET", "/rest/documents").json()["items"]
    (file,) = project.request("GET", f"/rest/documents/{document['id']}/files").json()["items"]
    versions = project.request("GET", f"/rest/files/{file['id']}/versions").json()["items"][::-1]
    assert [version["contentsSha"] for version in versions] == [hashlib.sha224(one).hexdigest() for one in contents]
    assert [project.request("GET", f"/rest/versions/{one['id']}/contents").content for one in versions] == [*contents]
    assert len(stored_contents(trial)) == len(set(contents))


def uploads(trial):
    yield
    answers = [upload(trial, data) for data in (b"first", b"second")]
    was_asked_once = not trial.retries
    yield
    assert {answer.status_code for answer in answers} <= ({201} if was_asked_once else {200, 201})
    trial.wait(3600)
    assert_trail(trial, b"first", b"second")


def a_deletion(trial):
    for data in (b"unwanted", b"wanted again"):
        upload(trial, data)
    yield
    answer = trial.ask(lambda: trial.project.request("DELETE", "/task/delete/documents/scan"))
    assert answer.status_code == 200 or (answer.status_code == 404 and trial.retries)
    trial.wait(1)
    yield
    upload(trial, b"wanted again")
    for _ in range(3):
        trial.wait(3600)
    assert_trail(trial, b"wanted again")


def drop(trial, path, data):
    """Returns how to read its result."""
    bucket = Bucket(trial.world)
    notification = json.dumps(bucket.put(path, data))
    aws.sqs().send_message(QueueUrl=trial.world.settings.drop_queue, MessageBody=notification)
    return lambda: bucket.result(path)


def a_drop_of_documents(trial):
    entries = [entry("a"), entry("b"), entry("a", "2", publish=True)]
    result = drop(trial, "daily/documents/test/archive.jsonl", json_lines(entries))
    yield
    trial.settle()
    yield
    (status,) = statuses(trial)
    assert [log["state"] for log in status["logs"]] == ["imported", "imported", "published"]
    assert result().items() >= {"state": "success", "id": status["id"], "overview": status["overview"]}.items()
    assert (len(of_kind(trial, "revision")), events(trial)) == (3, [(heads(trial)["a"], "publish")])


def a_drop_of_a_file(trial):
    result = drop(trial, "daily/files/text/scan.txt", b"dropped")
    yield
    trial.settle()
    yield
    assert (result()["state"], result()["newVersion"]) == ("success", True)
    trial.wait(3600)
    assert_trail(trial, b"dropped")


def run(scenario, trial, position=None, fault=None):
    """Returns the calls that the scenario made."""
    calls = []

    def on_call(call):
        calls.append(call.operation)
        if len(calls) - 1 != position:
            return call.make()
        if not fault.applies_to(call.operation):
            # Unlike a failed assertion, this is nothing that the product would catch.
            pytest.fail("The scenario's calls differ from run to run")
        return fault.inflict(call, random.Random(position))

    stages = scenario(trial)
    next(stages)
    trial.on_call = on_call
    next(stages)
    trial.on_call = None
    assert not (trial.retries and (fault is None or fault.is_absorbed))
    assert next(stages, "done") == "done"

    items = trial.world.items().values()
    assert "Scan" not in calls
    assert {item["format"]["N"] for item in items} == {"1"}
    return calls


@pytest.mark.parametrize(
    "scenario", [an_import, a_command, a_schedule, uploads, a_deletion, a_drop_of_documents, a_drop_of_a_file]
)
def test_the_invariants_hold_whichever_call_fails(scenario, new_trial, monkeypatch, record_property):
    if scenario is a_drop_of_documents:
        monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 2)
    # The first run fills the process's caches, such as that of the config.
    run(scenario, new_trial())
    calls = run(scenario, new_trial())
    points = [(position, fault) for position, name in enumerate(calls) for fault in FAULTS if fault.applies_to(name)]
    for position, fault in points:
        try:
            assert len(run(scenario, new_trial(), position, fault)) > position
        except Exception as error:
            error.add_note(f"With the fault '{fault.name}' at call {position}, {calls[position]}, of {calls}")
            raise
    record_property("fault points", len(points))
