"""The drop bucket's function."""

import gzip
import itertools
import json

import pytest
from botocore.client import BaseClient

from copydesk.services.imports.drops import results
from copydesk.storage import aws
from copydesk.storage.imports import segments
from copydesk.storage.imports.jobs import JobItem
from drop_ingest.handler import LAST_DELIVERY
from support.builders import entry
from support.drops import Bucket, json_lines
from support.in_process import ROOT, template

PATH = "daily/documents/cms/a.jsonl"
FILE = "daily/files/text/letters/é 1+1.txt"


@pytest.fixture
def bucket(world, project):
    return Bucket(world)


@pytest.fixture
def short_segments(monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 1)


def counts(result):
    return {state: count for state, count in result["overview"]["details"].items() if count}


def jobs(world):
    return [JobItem.from_raw(raw) for (_, sort_key), raw in world.items().items() if sort_key == "job"]


def revisions_of_one(count):
    return [entry("a", str(number), title=f"Take {number}") for number in range(1, count + 1)]


def test_a_drop_becomes_a_job_whose_logs_have_lines(bucket, project):
    text = json.dumps(entry("a", title="Café"), ensure_ascii=False) + "\r\n\r\n{oops\r\n" + json.dumps(entry("b"))
    result = bucket.drop("daily/documents/old cms/é +1.JSON", text.encode("cp1252"))
    status = project.status(result["id"])
    assert (result["state"], counts(result)) == ("success", {"imported": 2, "failed": 1})
    assert [(log["line"], log["system_name"]) for log in status["logs"]] == [(n, "old cms") for n in (1, 3, 4)]
    assert "line 3" in status["logs"][1]["reason"]
    assert project.draft(status["logs"][0]["document_id"])["systemdata"]["title"] == "Café"
    assert "Windows-1252" in result["warnings"][0]
    assert status["warnings"] == result["warnings"]


def test_a_request_s_envelope_counts_after_its_documents(bucket, project, world):
    body = {
        "documents": [entry()],
        "systemName": "own",
        "dryRun": True,
        "webhook": "https://a.test/",
        "context": {"n": 1},
    }
    result = bucket.drop(PATH, json.dumps(body).encode())
    (job,) = jobs(world)
    assert (job.system_name, job.webhook, job.context, result["dryRun"]) == ("own", "https://a.test/", {"n": 1}, True)
    assert project.read("/documents")["results"] == []


@pytest.mark.usefixtures("short_segments")
def test_a_drop_goes_on_where_it_stopped(bucket, project):
    assert bucket.deliver(bucket.put(PATH, json_lines(revisions_of_one(22))), seconds=30)
    assert bucket.settle(seconds=30) == 22
    logs = project.status(bucket.result(PATH)["id"])["logs"]
    assert [(log["checksum"], log["version"]) for log in logs] == [(str(n), n) for n in range(1, 23)]


@pytest.mark.usefixtures("short_segments")
def test_a_repeated_notification_starts_no_second_job(bucket, world):
    notification = bucket.put(PATH, gzip.compress(json.dumps(revisions_of_one(3)).encode("utf-16")))
    for _ in range(2):
        assert bucket.deliver(notification, seconds=30)
    bucket.settle(seconds=30)
    before = world.items()
    assert bucket.deliver(notification)
    bucket.settle()
    assert counts(bucket.result(PATH)) == {"imported": 1, "updated": 2}
    assert (len(jobs(world)), world.items()) == (1, before)


def test_the_same_bytes_again_are_a_new_job_whose_result_stays(bucket, world):
    notification = bucket.put(PATH, json_lines([entry()]))
    bucket.deliver(notification)
    bucket.settle()
    (older,) = jobs(world)
    newer = bucket.drop(PATH, json_lines([entry()]))
    assert (newer["id"] != older.job_id, counts(newer)) == (True, {"skipped": 1})
    results.write_job_result(older)
    assert bucket.deliver(notification)
    assert bucket.result(PATH) == newer


def test_an_older_result_that_lands_late_is_mended(bucket, monkeypatch):
    put_object = aws.s3().put_object

    def overtaken(**request):
        monkeypatch.setattr(aws.s3(), "put_object", put_object)
        bucket.drop(PATH, json_lines([entry()]))
        put_object(**request)

    notification = bucket.put(PATH, b"PK\x03\x04")
    monkeypatch.setattr(aws.s3(), "put_object", overtaken)
    assert bucket.deliver(notification)
    assert bucket.result(PATH)["state"] == "success"


def test_the_bucket_s_bytes_are_imported_whatever_the_sequencers_say(bucket):
    bucket.drop(PATH, json_lines([entry("a")]))
    notification = bucket.put(PATH, json_lines([entry("b"), entry("c")]))
    notification["Records"][0]["s3"]["object"]["sequencer"] = "01"
    bucket.deliver(notification)
    bucket.settle()
    assert counts(bucket.result(PATH)) == {"imported": 2}


@pytest.mark.usefixtures("short_segments")
@pytest.mark.parametrize("notified_first", [True, False])
def test_a_replaced_object_is_not_mixed_with_the_one_before(bucket, project, world, notified_first):
    bucket.deliver(bucket.put(PATH, json_lines(revisions_of_one(3))), seconds=30)
    (older,) = jobs(world)
    replacement = bucket.put(PATH, json_lines([entry("a", "new", title="Newest")]))
    if not notified_first:
        bucket.settle()
        assert bucket.result(PATH) is None
    bucket.deliver(replacement)
    bucket.settle()
    status = project.status(older.job_id)
    assert (status["state"], len(status["logs"]), "replaced" in status["reason"]) == ("failed", 1, True)
    assert counts(bucket.result(PATH)) == {"updated": 1}
    assert project.draft(status["logs"][0]["document_id"])["systemdata"]["title"] == "Newest"


@pytest.mark.parametrize("path", [PATH, FILE])
def test_a_removed_object_gives_a_failed_result(bucket, path):
    notification = bucket.put(path, b"{}")
    bucket.remove(path)
    assert bucket.deliver(notification)
    assert "removed" in bucket.result(path)["reason"]


def test_what_cannot_be_read_gives_a_failed_result_and_no_job(bucket, world):
    good = json_lines([entry()])
    for path, data, cause in [
        ("daily/documents/cms/a.jsonl.gz", gzip.compress(good)[:-12], "cut off"),
        ("daily/documents/cms/a.txt", good, "unknown extension"),
        ("daily/documents/cms/a.csv", good, "a CSV spreadsheet"),
        ("daily/documents/cms/b.jsonl", b"id;title\n1;Rain\n", "`copydesk convert"),
        ("daily/documents/ /a.json", good, "systemName: Must not be blank"),
        ("weekly/documents/cms/a.json", good, 'Project "weekly" does not exist'),
        ("daily/files/scroll/a.txt", b"text", "scroll"),
        ("a.json", good, "The key must be"),
        (f"daily/documents/cms/{'n' * 991}.txt", good, "unknown extension"),
        (PATH, b'{"documents": [], "dry_run": true}', "dryRun"),
    ]:
        assert bucket.deliver(bucket.put(path, data))
        result = bucket.result(path)
        assert (result["state"], cause in result["reason"]) == ("failed", True), result
    assert jobs(world) == []


def test_a_cut_off_array_fails_after_its_whole_entries(bucket):
    result = bucket.drop(PATH, json.dumps([entry("a"), entry("b")], indent=1).encode()[:-9])
    assert (result["state"], counts(result)) == ("failed", {"imported": 1})
    assert "line 8" in result["reason"]


def test_an_empty_file_succeeds_with_a_warning(bucket):
    result = bucket.drop(PATH, b"")
    assert (result["state"], result["warnings"]) == ("success", ["The file holds no entries"])


def test_a_file_that_no_invocation_gets_further_in_fails(bucket):
    bucket.deliver(bucket.put(PATH, json_lines([entry()])), seconds=30)
    bucket.deliver(bucket.put("daily/documents/cms/b.json", b"[]"), seconds=1)
    bucket.settle(seconds=1)
    assert "split it" in bucket.result(PATH)["reason"]
    assert "split it" in bucket.result("daily/documents/cms/b.json")["reason"]


def test_markers_test_events_and_other_buckets_are_ignored(bucket, world):
    foreign = bucket.put(PATH, b"[]")
    foreign["Records"][0]["s3"]["bucket"]["name"] = "another"
    before = world.items()
    for message in (bucket.put("daily/documents/cms/", b""), {"Event": "s3:TestEvent"}, foreign):
        assert bucket.deliver(message)
    assert world.items() == before


def test_a_file_becomes_a_version_once(bucket, project):
    notification = bucket.put(FILE, b"Dear reader")
    bucket.deliver(notification)
    first = bucket.result(FILE)
    assert (first["state"], first["newVersion"]) == ("success", True)
    assert project.request("GET", f"/rest/documents/{first['documentId']}").json()["externalId"] == "letters/é 1+1"
    assert project.request("GET", f"/rest/versions/{first['versionId']}/contents").content == b"Dear reader"
    bucket.deliver(notification)
    assert bucket.result(FILE) == first
    assert bucket.drop(FILE, b"Dear reader") == first | {"newVersion": False}


def test_the_last_delivery_leaves_a_result(bucket, monkeypatch):
    redrive = template()["Resources"]["DropQueue"]["Properties"]["RedrivePolicy"]
    notification = bucket.put(PATH, b"[]")
    monkeypatch.setattr(JobItem, "key", lambda *_: 1 / 0)
    assert not bucket.deliver(notification, count=LAST_DELIVERY - 1)
    assert bucket.result(PATH) is None
    assert not bucket.deliver(notification, count=redrive["maxReceiveCount"])
    assert bucket.result(PATH)["state"] == "failed"


@pytest.mark.usefixtures("short_segments")
def test_a_crash_between_sending_and_recording_a_segment_repeats_nothing(bucket, world, monkeypatch):
    call, updates = BaseClient._make_api_call, itertools.count()

    def crashing(client, operation, request):
        is_progress = operation == "TransactWriteItems" and "Update" in request["TransactItems"][0]
        if is_progress and next(updates) == 1:
            raise ConnectionResetError
        return call(client, operation, request)

    notification = bucket.put(PATH, json_lines(revisions_of_one(3)))
    monkeypatch.setattr(BaseClient, "_make_api_call", crashing)
    assert not bucket.deliver(notification)
    world.drain()
    assert bucket.deliver(notification)
    bucket.settle()
    assert counts(bucket.result(PATH)) == {"imported": 1, "updated": 2}


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("documents", "default/documents/archive/spring 1999.jsonl"),
        ("resume", "default/documents/archive/spring 1999.jsonl"),
        ("file", "default/files/text/letters/1999.txt"),
    ],
)
def test_a_sample_event_imports_its_object(world, name, path):
    world.project("default")
    bucket = Bucket(world)
    etag = bucket.put(path, json_lines([entry()]))["Records"][0]["s3"]["object"]["eTag"]
    (record,) = json.loads((ROOT / "events" / f"drop_ingest.{name}.json").read_text())["Records"]
    body = record["body"].replace("PASTE-THE-DROP-BUCKET", world.settings.drop_bucket).replace("PASTE-ITS-ETAG", etag)
    assert bucket.deliver(json.loads(body))
    bucket.settle()
    assert bucket.result(path)["state"] == "success"


def test_a_drop_in_another_code_page_is_refused_by_name(bucket, project):
    text = json.dumps(entry(title="Паром снова ходит по расписанию"), ensure_ascii=False)
    result = bucket.drop(PATH, text.encode("cp1251"))
    assert (result["state"], "windows-1251" in result["reason"]) == ("failed", True)
    assert project.read("/documents")["results"] == []
