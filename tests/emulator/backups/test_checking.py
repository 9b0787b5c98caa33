"""Broken links: in a table that holds part of a transaction, and in a scan that writers overtake."""

import pytest

from copydesk.storage import aws
from support import backups
from support.builders import command, entry, paragraph
from support.files import UNKNOWN, Files
from support.in_process import World
from support.interception import intercepting
from support.media import Library, picture
from support.references import referring
from support.stream import Stream


@pytest.fixture
def project(emulator, time):
    return World(emulator.endpoint).project()


def lose(project, kind, sk=""):
    key = next(key for key, item in project.world.items().items() if item["kind"]["S"] == kind and sk in key[1])
    aws.dynamodb().delete_item(TableName=project.world.settings.table, Key={"pk": {"S": key[0]}, "sk": {"S": key[1]}})


def write_of_everything(project, name, *, media=True):
    files = Files(project)
    document_id = project.imported(entry(name, publish=True, content=[paragraph(name)], formerPaths=[f"/old/{name}"]))
    added = files.send(name.encode(), name).json()
    for owner in (f"documents/{added['documentId']}", f"versions/{added['versionId']}"):
        files.call("PUT", f"/rest/{owner}/metadata/source", content=b"Box 4", headers={"Content-Type": "text/plain"})
    if media:
        Library(project).upload(picture(), externalId=name, systemName="test")
    return document_id


@pytest.mark.parametrize(
    "kind", ["identity", "file-slots", "content-use", "metadata-key", "media-identity", "media-asset", "path"]
)
def test_an_item_that_only_leads_to_others_is_made_again(project, kind):
    write_of_everything(project, "one")
    whole = backups.kept_items(project)
    lose(project, kind)
    damaged = backups.kept_items(project)

    assert backups.problems(project)
    assert backups.kept_items(project) == damaged
    assert backups.problems(project, repair=True) == []
    assert backups.kept_items(project) == whole


def test_a_chosen_uuid_and_the_events_filters_are_found_again(project):
    Files(project).call("PUT", f"/rest/documents/{UNKNOWN}", json={"externalId": "chosen"})
    project.run_import([entry(n, publish=True) for n in range(48)])
    Stream(project.world).notify()
    whole = backups.kept_items(project)
    for kind in ("alias", "event-pointer", "event-pointer"):
        lose(project, kind)

    assert len(backups.problems(project)) == 3
    assert backups.problems(project, repair=True) == []
    assert backups.kept_items(project) == whole


@pytest.mark.parametrize("kind", ["document", "revision", "file", "file-version", "content", "media-entry", "job"])
def test_after_a_repair_what_was_lost_can_be_imported_again(project, kind):
    write_of_everything(project, "one")
    lose(project, kind)

    assert backups.problems(project)
    assert backups.problems(project, repair=True) == []
    assert backups.problems(project) == []

    document_id = write_of_everything(project, "one", media=kind == "media-entry")
    assert project.publication(document_id)["content"] != []
    assert Files(project).call("GET", "/task/find/one/file/contents?type=text").content == b"one"
    assert backups.problems(project) == []


def test_a_reserved_id_is_kept_free_again(project):
    project.imported(referring("early", "later"))
    whole = backups.kept_items(project)
    lose(project, "reserved-id")

    assert backups.problems(project, repair=True) == []
    assert backups.kept_items(project) == whole


def test_a_lost_publication_is_never_replaced_by_a_draft(project):
    document_id = project.imported(entry(content=[paragraph("Never cleared")]))
    project.imported(entry(checksum="2", publish=True, content=[paragraph("Public")]))
    lose(project, "revision", "000002")

    assert backups.problems(project, repair=True) == []

    assert project.publication(document_id) is None
    assert "Never cleared" in str(project.draft(document_id))


def test_a_removed_object_comes_from_its_last_version_while_there_is_one(project):
    Files(project).add(b"bytes", "one")
    bucket, (key,) = project.world.settings.bucket, backups.kept_objects(project.world)
    aws.s3().delete_object(Bucket=bucket, Key=key)

    assert key in backups.problems(project)[0]
    assert backups.kept_objects(backups.restore(backups.back_up(project), project).world)[key][0] == b"bytes"
    assert backups.kept_objects(project.world) == {}
    assert backups.problems(project, repair=True) == []
    assert backups.kept_objects(project.world)[key][0] == b"bytes"

    for version in aws.s3().list_object_versions(Bucket=bucket, Prefix=key)["Versions"]:
        aws.s3().delete_object(Bucket=bucket, Key=key, VersionId=version["VersionId"])
    assert key in backups.problems(project, repair=True)[0]


@pytest.mark.parametrize("page_size", [3, 16])
def test_each_document_is_whole_though_writes_overtake_the_scan(project, page_size):
    """Between the scan's pages, documents are made, edited and deleted, before and behind where it has got to."""
    files, names = Files(project), iter("abcdef")
    edited = write_of_everything(project, "edited")
    for name in "abcdef":
        files.add(name.encode(), f"deleted-{name}")

    def write_between_pages(call):
        if call.operation != "Scan":
            return call.make()
        page = call.make(Limit=page_size)
        if name := next(names, None):
            write_of_everything(project, name)
            project.edit(edited, command("setTitle", value=name))
            files.call("DELETE", f"/task/delete/documents/deleted-{name}")
            project.world.drain("timer_queue")
        return page

    with intercepting(write_between_pages):
        backup = backups.back_up(project)
    restored = backups.restore(backup, project)

    assert backups.problems(restored) == []
    listed = {one["externalId"]: one["documentId"] for one in restored.read("/documents")["results"]}
    assert len(listed) > 1
    paths = {pk for pk, _ in backups.kept_items(restored)}
    for name, document_id in listed.items():
        assert f"daily#path#/old/{name}" in paths
        assert restored.publication(document_id)
        assert Files(restored).call("GET", f"/task/find/{name}/file/contents?type=text").content == name.encode()
    logs = restored.run_import([entry(name, publish=True) for name in listed])["logs"]
    assert {log["external_id"]: log["document_id"] for log in logs} == listed
    tallies = [item for item in backups.kept_items(restored).values() if item["kind"]["S"] == "file-tally"]
    counted = sum(int(value["N"]) for item in tallies for name, value in item.items() if name.startswith("type_"))
    assert counted == sum(item["kind"]["S"] == "file" for item in backups.kept_items(restored).values())
