"""A backup, restored into another stack."""

import gzip
import io
import json
import random
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

from copydesk import clock
from copydesk.domain.errors import Conflict, Invalid
from copydesk.services.backups import restoring
from copydesk.services.backups.listing import list_projects
from copydesk.services.imports.undo import starting as undo_starting
from copydesk.storage.backups import archive, left_out, links
from copydesk.storage.items import FORMAT
from support import backups, sample_store
from support.answers import answer, only_what_was
from support.builders import command, entry
from support.clocks import StoppedClock
from support.files import Files
from support.in_process import ROOT, Client, World, invoke
from support.interception import intercepting
from support.stream import Stream
from support.undoing import start_undo

DUMPS = Path(__file__).parents[1] / "dumps"


@pytest.fixture(scope="module")
def sample(emulator):
    """A project with an item of every kind, what it answered, and its backup."""
    time = StoppedClock("2030-01-01T12:00:00.000Z")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clock, "now", lambda: time.now)
        project = World(emulator.endpoint).project()
        answers = {address: answer(project, address) for address in sample_store.fill(project, time)}
        return SimpleNamespace(project=project, answers=answers, backup=backups.back_up(project), now=time.now)


@pytest.fixture
def target(emulator, sample, time):
    time.now = sample.now
    return World(emulator.endpoint)


def test_every_kind_of_item_is_known_to_the_check_or_left_out():
    """A new kind is backed up as it is. Say in `links` what it points to, or in `left_out` why it needs no backup."""
    sources = "".join(path.read_text() for path in (ROOT / "layers/core/copydesk").rglob("*.py"))
    known = [*(model.KIND for model in links.RULES), *links.WITHOUT_LINKS, *left_out.KINDS, "counter"]

    assert sorted(known) == sorted(set(re.findall(r'KIND = "(.+)"', sources)))


def test_a_restored_project_answers_as_before_beside_another_and_goes_on_working(sample, target, time):
    other = target.project("weekly")
    others_id = other.imported(entry("theirs", publish=True))
    stream = Stream(target)
    stream.notify()
    others_items = backups.kept_items(other)
    items, objects = backups.kept_items(sample.project), backups.kept_objects(sample.project.world)

    restored = backups.restore(sample.backup, sample.project, target)

    assert {address: answer(restored, address) for address in sample.answers} == sample.answers
    assert stream.notify()
    assert target.take("webhook_queue") == []
    assert (backups.kept_items(restored), backups.kept_objects(target)) == (items, objects)
    assert backups.kept_items(other) == others_items
    assert backups.problems(restored) == []
    assert [one.name for one in list_projects()] == ["daily", "weekly"]

    # This process still holds ids that it reserved for the other project before the restore.
    old_ids = {int(pk.rpartition("#")[2]) for pk, _ in items if pk.startswith("daily#doc#")}
    new_ids = {log["document_id"] for log in restored.run_import([entry(f"new-{n}") for n in range(3)])["logs"]}
    assert min(new_ids) > max(*old_ids, others_id)
    assert restored.run_import([entry("long")])["logs"][0]["state"] == "skipped"
    assert Files(restored).send(b"first", "a/letter", "scan").status_code == 200

    events = len(restored.read("/publicationEvents?limit=1000")["results"])
    time.advance(3600)
    invoke("scheduler", {"tick": True})
    target.drain("timer_queue")
    stream.notify()
    (scheduled,) = restored.read("/documents?externalId=scheduled")["results"]
    (event,) = restored.read(f"/publicationEvents?id.gt={events}")["results"]
    assert (event["documentId"], event["eventType"]) == (scheduled["documentId"], "publish")


def test_the_jobs_that_were_running_end_as_failed(emulator, time, monkeypatch):
    project = World(emulator.endpoint).project()
    monkeypatch.setattr(undo_starting, "_MOST_JOBS_IN_REQUEST", 0)
    half_read_undo = start_undo(project, project.run_import([entry()])["id"]).json()["id"]
    jobs = [half_read_undo, project.start_import([entry("b")])]
    restored = backups.restore(backups.back_up(project), project)

    time.advance(3600)
    invoke("scheduler", {"tick": True})
    restored.world.drain("timer_queue")
    restored.world.drain()

    ends = [(status["state"], "backup" in status["reason"]) for status in map(restored.status, jobs)]
    assert ends == [("failed", True)] * 2


def test_todays_format_has_a_sample_backup(sample):
    """Never write a sample again: a new layout or format gets one of its own."""
    file = DUMPS / f"backup-{archive.LAYOUT}-format-{FORMAT}.tar.gz"
    if not file.exists():
        file.write_bytes(sample.backup)
        notes = {"now": sample.now, "token": sample.project.token, "answers": sample.answers}
        notes_on(file).write_bytes(gzip.compress(json.dumps(notes, indent=1).encode(), mtime=0))
        pytest.fail(f"{file.name} was missing and has been written: commit it and its answers")


@pytest.mark.parametrize("file", sorted(DUMPS.glob("backup-*.tar.gz")), ids=lambda file: file.name)
def test_a_sample_backup_reads_as_it_did(emulator, time, file):
    notes = json.loads(gzip.decompress(notes_on(file).read_bytes()))
    time.now = notes["now"]
    project = Client(World(emulator.endpoint), "daily", notes["token"])

    backups.restore(file.read_bytes(), project, project.world)

    for address, old in notes["answers"].items():
        assert only_what_was(old, answer(project, address)) == old, address
    assert backups.problems(project) == []


def notes_on(file):
    return file.with_name(file.name.replace(".tar.gz", ".answers.json.gz"))


def test_a_damaged_file_is_refused_before_anything_is_written(sample, target):
    whole, chance = sample.backup, random.Random(1)
    places = [*chance.sample(range(10, len(whole)), 12), len(whole) - 6, len(whole) - 1]
    flipped = [whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :] for place in places]
    cut = [whole[:place] for place in (0, 1, *places)]

    for damaged in (*flipped, *cut, b"Dear diary", gzip.compress(b"{}"), gzip.compress(bytes(10240)), whole + b"more"):
        with pytest.raises(Invalid, match="damaged"):
            restoring.restore(io.BytesIO(damaged))

    assert (target.items(), backups.kept_objects(target)) == ({}, {})


@pytest.mark.parametrize(
    ("changes", "message"), [({"item_format": 99}, "newer version"), ({"project": "weekly"}, "of another project")]
)
def test_a_whole_file_is_refused_if_it_is_too_new_or_reaches_into_another_project(target, changes, message):
    file = io.BytesIO()
    manifest = {"id": "1", "project": "daily", "created_at": "", "last_document_number": 0} | changes
    with archive.writing(file, archive.Manifest(**manifest)) as writer:
        writer.add_items([b'{"pk": {"S": "daily#tokens"}, "sk": {"S": "a"}}'])

    with pytest.raises(Invalid, match=message):
        restoring.restore(file)


@pytest.mark.parametrize("operation", ["PutObject", "BatchWriteItem"])
def test_an_interrupted_restore_shows_nothing_and_can_be_run_again(sample, target, operation):
    another_backup = backups.back_up(sample.project)
    made = []

    def interrupt(call):
        made.append(call.operation)
        if call.operation == operation and made.count(operation) >= 3:
            raise KeyboardInterrupt
        return call.make()

    with intercepting(interrupt), pytest.raises(KeyboardInterrupt):
        backups.restore(sample.backup, sample.project, target)

    client = Client(target, "daily", sample.project.token)
    assert client.request("GET", next(iter(sample.answers))).status_code == 401
    with pytest.raises(Conflict, match="already exists"):
        target.project("daily")
    with pytest.raises(Conflict, match="partly restored"):
        backups.restore(another_backup, sample.project, target)
    backups.restore(sample.backup, sample.project, target)
    assert backups.kept_items(client) == backups.kept_items(sample.project)


def test_a_project_of_that_name_is_replaced_only_on_request_and_only_if_it_was_never_used(sample, target):
    empty = target.project("daily")
    with pytest.raises(Conflict, match="already exists"):
        backups.restore(sample.backup, sample.project, target)

    backups.restore(sample.backup, sample.project, target, replace_empty=True)
    (edited,) = empty.read("/documents?externalId=edited")["results"]
    empty.edit(edited["documentId"], command("setTitle", value="Newer than the backup"))

    with pytest.raises(Conflict, match="in use"):
        backups.restore(sample.backup, sample.project, target, replace_empty=True)
