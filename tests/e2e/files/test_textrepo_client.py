"""TextRepo's own Python client, unchanged."""

from datetime import timedelta
from pathlib import Path

import pytest
from textrepo.client import FileType, TextRepoClient

from support.files import sha


@pytest.fixture
def client(project):
    with TextRepoClient(project.url, api_key=project.token, timeout_in_seconds=60) as connected:
        connected.session.trust_env = False
        yield connected


def test_types(client):
    assert client.get_about()["version"]["tag"]
    csv = client.create_file_type("csv", "text/csv")
    assert client.read_file_type(csv.id) == client.find_file_type("csv") == csv
    assert client.update_file_type(csv.id, "tsv", "text/tsv") == FileType(csv.id, "tsv", "text/tsv")
    assert client.has_file_type_with_name("tsv")
    assert client.delete_file_type(csv.id)
    assert len(client.read_file_types()) == 5


def test_documents_and_their_metadata(client):
    document = client.update_document_external_id(client.create_document("draft"), "letter")
    assert client.read_document(document) == client.read_document_by_uuid(document.id) == document
    assert client.read_document_by_external_id("letter") == document
    assert client.read_document_by_external_id("draft") is None
    page = client.read_documents(created_after=document.created_at, limit=5)
    assert (page.items, page.total, page.page_limit) == ([document], 1, 5)
    assert client.read_documents(created_after=document.created_at + timedelta(seconds=1)).total == 0
    assert client.read_documents(offset=1).items == []

    assert client.set_document_metadata(document.id, "place", "Köln")["value"] == "Köln"
    links, metadata = client.find_document_metadata("letter")
    assert metadata == client.read_document_metadata(document) == {"place": "Köln"}
    assert links["up"]["url"] == f"/rest/documents/{document.id}"
    assert client.delete_document_metadata(document, "place")
    assert client.read_document_metadata(document) == {}
    assert client.delete_document(document)
    assert client.read_documents().total == 0


def test_files_versions_and_their_metadata(client):
    document, text = client.create_document("letter"), client.find_file_type("text")
    file = client.create_document_file(document, text.id)
    assert client.read_file(file.id) == client.update_document_file(document, text.id) == file
    assert client.resolve_file_location(client.read_document_files(document, text.id).items[0]) == file
    assert client.update_document_file(document, client.find_file_type("html").id).id != file.id

    assert client.set_file_metadata(file.id, "hand", "Käthe")
    assert client.read_file_metadata(file.id) == client.find_file_metadata("letter", "text")[1] == {"hand": "Käthe"}
    assert client.delete_file_metadata(file.id, "hand")
    assert client.read_file_metadata(file.id) == {}

    first, second = (client.create_version(file.id, data) for data in (b"one", b"two"))
    assert client.read_file_versions(file.id, created_after=first.created_at) == [second, first]
    assert client.read_file_versions(file.id, limit=1, offset=1) == [first]
    assert client.find_latest_version("letter", "text") == second
    assert client.read_version_contents(first.id) == b"one"
    assert client.set_version_metadata(first.id, "state", "draft")
    assert client.delete_file(file.id)
    assert client.read_document_files(document).total == 1


def test_import_and_purge(client):
    with pytest.raises(Exception, match="404"):
        client.import_version("letter", "text", "one")
    imported = client.import_version("letter", "text", "one", allow_new_document=True)
    assert (imported.new_version, imported.contents_sha) == (True, sha(b"one"))
    assert client.import_version("letter", "text", b"two").new_version
    assert not client.import_version("letter", "text", "one").new_version
    assert client.import_version("letter", "text", "one", as_latest_version=True).new_version
    assert client.find_latest_file_contents("letter", "text") == b"one"
    assert client.purge_document("letter")
    assert client.read_document_by_external_id("letter") is None


def test_an_external_id_with_slashes(client):
    client.import_version("1999/03/a", "text", "one", allow_new_document=True)
    assert client.read_document_by_external_id("1999/03/a")
    assert client.find_latest_file_contents("1999/03/a", "text") == b"one"
    assert client.find_document_metadata("1999/03/a")[1] == {}
    assert client.find_file_metadata("1999/03/a", "text")[1] == {"filename": "contents"}
    assert client.purge_document("1999/03/a")


def test_views_and_indexing(client, project):
    segments = '{"_ordered_segments": ["anchor up", "sails set", "land ho"]}'
    version_id = client.import_version("logs/7", "text", segments, allow_new_document=True).version_id
    assert project.http.get(client.version_uri(version_id)).json()["id"] == version_id
    assert client.view_version_segments_by_index(version_id, "1", "full") == ["sails set", "land ho"]
    assert client.view_version_segments_substring_by_index(version_id, "0", "7", "1", "4") == ["up", "sails"]
    assert client.index_file("logs/7", "text")
    assert client.index_type("text")
    assert client.index_indexer(client.get_about()["indexers"][0]["name"])
    client.close()


def test_every_public_method_is_tried_here():
    source = Path(__file__).read_text()
    assert [name for name in vars(TextRepoClient) if name[0] != "_" and f"client.{name}(" not in source] == []
