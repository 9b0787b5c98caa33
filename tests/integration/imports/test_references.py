"""References by external id, to targets that come before, later or never."""

import pytest

from copydesk.domain import limits
from support.builders import entry
from support.live import API
from support.references import assert_ring_holds, referring, ring, targets_of

UPLOAD = "/task/import/documents/b/text?allowNewDocument=true"


@pytest.mark.parametrize("size", [1, 9])
def test_a_ring_holds_and_a_second_run_skips_it(project, size):
    assert not any("warnings" in log for log in project.run_import(ring(size))["logs"])
    assert_ring_holds(project, size)
    assert project.run_import(ring(size))["overview"]["details"]["skipped"] == size


def test_a_reserved_id_shows_nowhere_until_its_entry_takes_it(project):
    (reserved,) = targets_of(project, project.imported(referring("a", "b")))
    assert targets_of(project, project.imported(referring("c", "b"))) == [reserved]
    for path in (f"{API}/documents/{reserved}/latestDraft", "/task/find/b/document/metadata"):
        assert project.request("GET", path).status_code == 404
    assert [one["externalId"] for one in project.read("/documents")["results"]] == ["a", "c"]
    assert project.request("GET", "/rest/documents").json()["total"] == 2

    assert project.run_import([entry("b")], "other")["logs"][0]["document_id"] != reserved
    (log,) = project.run_import([entry("b")])["logs"]
    assert (log["state"], log["document_id"], log["created"]) == ("imported", reserved, True)


@pytest.mark.parametrize("files_first", [True, False])
def test_a_targets_files_may_come_before_its_entry(project, files_first):
    if files_first:
        project.request("POST", UPLOAD, content=b"scan")
    referrer = project.imported(referring("a", "b"))
    assert project.request("POST", UPLOAD, content=b"scan").status_code < 300
    assert targets_of(project, referrer) == [project.imported(entry("b"))]
    assert project.request("GET", "/task/find/b/file/contents?type=text").content == b"scan"


def test_neither_a_dry_run_nor_a_faulty_entry_reserves_anything(project, world):
    assert project.run_import([referring("a", "b")], dryRun=True)["logs"][0]["state"] == "imported"
    crowded = referring("c", *range(limits.EXTERNAL_REFERENCES + 1))
    logs = project.run_import([referring("a", "b", metadata={"nope": 1}), crowded])["logs"]
    assert [log["state"] for log in logs] == ["failed", "failed"]
    assert not {item["kind"]["S"] for item in world.items().values()} & {"identity", "reserved-id"}


def test_a_custom_id_can_neither_take_a_reserved_id_nor_replace_one(project):
    (reserved,) = targets_of(project, project.imported(referring("a", "b")))
    project.configure(lambda config: config["settings"].update(allowCustomIdsBelow=10**6))
    taker, target, itself = project.run_import(
        [entry("c", documentId=reserved), entry("b", documentId=999_998), referring("d", "d", documentId=999_999)]
    )["logs"]
    assert taker["reason"] == f"documentId: The id {reserved} is taken"
    assert f"already use the id {reserved}" in target["reason"]
    assert targets_of(project, itself["document_id"]) == [999_999]
