"""What a release stored has to open in every later one. Never write a dump again: add one for a new format."""

import gzip
import json
import re
from pathlib import Path

import pytest

from copydesk.storage import aws
from copydesk.storage.items import FORMAT
from support import dumps, sample_store
from support.answers import answer, only_what_was
from support.builders import command, entry
from support.files import Files
from support.in_process import ROOT, Client, World, invoke

FOLDER = Path(__file__).parent / "dumps"


@pytest.fixture
def world(emulator):
    return World(emulator.endpoint)


@pytest.fixture(params=range(1, FORMAT + 1))
def dump(request):
    return json.loads(gzip.decompress((FOLDER / f"format-{request.param}.json.gz").read_bytes()))


@pytest.fixture
def restored(world, dump, time):
    time.now = dump["now"]
    dumps.load(world, dump)
    return Client(world, "daily", dump["token"])


def test_todays_format_has_a_dump_and_a_sample_of_every_documented_kind(world, time):
    project = world.project()
    answers = {address: answer(project, address) for address in sample_store.fill(project, time)}
    fresh = dumps.dump(world) | {"now": time.now, "token": project.token, "answers": answers}

    sources = "".join(path.read_text() for path in (ROOT / "layers/core/copydesk").rglob("*.py"))
    kinds, manual = set(re.findall(r'KIND = "(.+)"', sources)), (ROOT / "docs/internals/storage.md").read_text()
    assert {item["kind"]["S"] for item in fresh["items"]} == kinds
    assert {kind for kind in kinds if f"`{kind}`" not in manual} == set()
    path = FOLDER / f"format-{FORMAT}.json.gz"
    if not path.exists():
        path.write_bytes(gzip.compress(json.dumps(fresh, indent=1).encode(), mtime=0))
        pytest.fail(f"{path.name} was missing and has been written: commit it")


def test_a_dump_reads_as_it_did(restored, dump):
    for address, old in dump["answers"].items():
        assert only_what_was(old, answer(restored, address)) == old, address


def test_a_dumps_unfinished_work_ends(restored, world, time):
    world.drain()
    for _ in range(3):
        time.advance(3600)
        invoke("scheduler", {"tick": True})
        world.drain("timer_queue")

    for name in ("waiting", "scheduled"):
        (found,) = restored.read(f"/documents?externalId={name}")["results"]
        assert restored.publication(found["documentId"])
    kinds = {item["kind"]["S"] for item in world.items().values()}
    assert kinds.isdisjoint({"deleted-document", "deleted-file", "discarded-object"})
    assert aws.s3().list_objects_v2(Bucket=world.settings.bucket, Prefix="contents/")["KeyCount"] == 3


def test_a_dump_takes_further_writes(restored):
    old_ids = {one["documentId"] for one in restored.read("/documents")["results"]}
    long, edited, embargoed, new = restored.run_import(
        [
            entry("long"),
            entry("edited", "2", flags={"onlyOverwriteUntouched": True}),
            entry("embargoed", "2", publish=True),
            entry("new"),
        ]
    )["logs"]
    assert [log["state"] for log in (long, edited, embargoed, new)] == ["skipped", "skipped", "updated", "imported"]
    assert new["document_id"] not in old_ids
    restored.edit(edited["document_id"], command("publish"), version=2)
    assert restored.publication(edited["document_id"])["systemdata"]["title"] == "Not public yet"
    assert [Files(restored).send(data, "a/letter", "scan").status_code for data in (b"first", b"third")] == [200, 201]


def test_an_item_of_a_later_format_is_neither_read_nor_overwritten(world):
    project = world.project()
    document_id = project.imported(entry())
    key = (f"daily#doc#{document_id}", "head")
    later = world.items()[key] | {"format": {"N": str(FORMAT + 1)}}
    aws.dynamodb().put_item(TableName=world.settings.table, Item=later)
    assert project.patch(document_id, command("setTitle", value="New")).status_code == 500
    assert world.items()[key] == later
