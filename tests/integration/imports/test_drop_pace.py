"""A drop's reader waits for the workers, and what it brings late does not replace what came since."""

import gzip
import json

import pytest

from copydesk import clock
from copydesk.services import scheduler
from copydesk.services.imports import starting
from copydesk.services.imports.drops import documents
from copydesk.storage import aws
from copydesk.storage.imports import segments
from support.builders import entry, retraction
from support.drops import Bucket, json_lines
from support.live import API

PATH = "daily/documents/test/a.jsonl"


@pytest.fixture
def bucket(world, project, monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 1)
    monkeypatch.setattr(starting, "MOST_AHEAD", 2)
    monkeypatch.setattr(documents, "_AWAY_SECONDS", 0)
    monkeypatch.setattr(clock, "sleep", lambda seconds: None)
    return Bucket(world)


def the_job(project):
    return next(job for job in project.read("/import/jobs")["results"] if job["kind"] == "drop")


def go_on(bucket, world):
    (record,) = world.take("drop_queue")
    assert bucket.deliver(json.loads(record["body"]))


def test_the_reader_waits_for_the_workers_however_long_they_take(bucket, world, project, time, monkeypatch):
    monkeypatch.setattr(documents, "_IDLE_SECONDS", -1)
    bucket.deliver(bucket.put(PATH, gzip.compress(json_lines(entry(name) for name in range(3)))))
    time.advance(7 * 3600)
    scheduler.tick()
    world.drain("timer_queue")
    go_on(bucket, world)
    assert the_job(project)["overview"]["total"] == 2
    world.drain()
    bucket.settle()
    assert (bucket.result(PATH)["state"], bucket.result(PATH)["overview"]["details"]["imported"]) == ("success", 3)


def test_a_cancelled_drop_is_read_no_further_and_gets_its_result(bucket, project):
    bucket.deliver(bucket.put(PATH, json_lines(entry(name) for name in range(5))))
    project.request("POST", f"{API}/import/jobs/{the_job(project)['id']}/cancel")
    bucket.settle()
    assert ("cancelled" in bucket.result(PATH)["reason"], project.read("/documents")["results"]) == (True, [])


def test_a_late_entry_neither_replaces_a_correction_nor_publishes_what_was_retracted(bucket, world, project, time):
    first = project.run_import([entry(name, publish=True) for name in "abc"])["logs"]
    late = [entry("x"), entry("y"), entry("a", "old", publish=True), entry("b", "old", publish=True), retraction("c")]
    bucket.deliver(bucket.put(PATH, json_lines(late)))
    time.advance(1)
    later = project.run_import([retraction("a"), entry("b", "new", publish=True), entry("c", "new")])
    go_on(bucket, world)
    world.drain()
    bucket.settle()
    logs = project.status(the_job(project)["id"])["logs"][2:]
    assert ([log["state"] for log in logs], later["id"] in logs[0]["reason"]) == (
        ["skipped", "skipped", "unpublished"],
        True,
    )
    assert [bool(project.publication(log["document_id"])) for log in first] == [False, True, False]


def test_an_entry_that_waited_through_an_upgrade_does_not_publish_what_was_retracted_since(world, project, time):
    document_id = project.imported(entry(publish=True))
    old = project.start_import([entry(checksum="2", publish=True)])
    key = {"pk": {"S": f"daily#job#{old}"}, "sk": {"S": "job"}}
    aws.dynamodb().update_item(TableName=world.settings.table, Key=key, UpdateExpression="REMOVE lane_set")
    waiting = world.take()
    time.advance(1)
    project.run_import([retraction()])
    world.deliver(waiting)
    assert (project.status(old)["logs"][0]["state"], project.publication(document_id)) == ("skipped", None)
