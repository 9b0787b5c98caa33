import pytest

from copydesk import clock
from copydesk.domain.files import limits
from copydesk.storage import aws, table


@pytest.fixture
def filled(files):
    def note(document_id, **entries):
        for key, value in entries.items():
            files.call("PUT", f"/rest/documents/{document_id}/metadata/{key}", content=value.encode())

    for name in ("zebra", "apple"):
        files.document(name)
    note(files.add(b"x", "both")["documentId"], place="Delft", year="1650")
    note(files.document("noted")["id"], place="Leiden")
    note(files.document("noted too")["id"], place="Leiden")
    files.add(b"x", "filed")
    files.call("DELETE", f"/rest/files/{files.add(b'x', 'emptied')['fileId']}", 204)
    note(files.add(b"x", "deleted")["documentId"], place="Gouda")
    files.call("DELETE", "/task/delete/documents/deleted")
    return files


def test_the_counts(filled):
    assert filled.get("/dashboard") == {"documentCount": 7, "hasFile": 2, "hasMetadata": 3, "hasBoth": 1, "hasNone": 3}
    page = filled.get("/dashboard/orphans?offset=1&limit=5")
    assert ([one["externalId"] for one in page["items"]], page["total"]) == (["emptied", "zebra"], 3)
    assert list(filled.get("/dashboard/metadata").items()) == [("<no metadata>", 4), ("place", 3), ("year", 1)]
    values = filled.call("GET", "/dashboard/metadata/place")
    assert list(values.json().items()) == [("Leiden", 2), ("Delft", 1)]
    assert '/rest/metadata/place/documents>; rel="collection"' in values.headers["link"]
    assert filled.get("/dashboard/metadata/unused") == filled.get(f"/dashboard/metadata/{'k' * 3000}") == {}


def test_too_many_documents_are_refused_not_miscounted(files, monkeypatch):
    monkeypatch.setattr(limits, "DASHBOARD_DOCUMENTS", 1)
    files.document("one")
    assert files.get("/dashboard")["documentCount"] == 1
    files.document("two")
    assert "counts up to 1 documents" in files.call("GET", "/dashboard", 413).json()["message"]


def test_the_health_check_names_what_is_down(files, world):
    anonymous = {"headers": {"Authorization": ""}}
    healthy = {"table": {"healthy": True}, "bucket": {"healthy": True}}
    assert files.call("GET", "/healthcheck", **anonymous).json() == healthy
    aws.s3().delete_bucket(Bucket=world.settings.bucket)
    assert files.call("GET", "/healthcheck", 503, **anonymous).json() == healthy | {"bucket": {"healthy": False}}


def test_a_table_that_hangs_is_unhealthy_and_the_bucket_is_still_asked(files, monkeypatch):
    get = table.get

    def get_too_late(key):
        assert clock.seconds_left() <= 5
        with clock.deadline(0):
            return get(key)

    monkeypatch.setattr(table, "get", get_too_late)
    assert files.call("GET", "/healthcheck", 503).json() == {"table": {"healthy": False}, "bucket": {"healthy": True}}
