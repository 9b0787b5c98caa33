import pytest

from copydesk.domain.errors import Invalid
from copydesk.domain.imports import drop_keys


@pytest.mark.parametrize("name", ["a.json", "1999/a b+é.JSONL", "a.ndjson.GZ"])
def test_a_documents_key_names_its_project_and_system(name):
    assert drop_keys.parse(f"incoming/p/documents/old cms/{name}") == drop_keys.DocumentsKey("p", "old cms")


@pytest.mark.parametrize(
    "key", ["p/documents/s/a.csv", "p/documents/s/a.gz", "p/documents/a.json", "p/x/s/a.json", "a"]
)
def test_other_keys_are_refused(key):
    with pytest.raises(Invalid):
        drop_keys.parse(f"incoming/{key}")


@pytest.mark.parametrize(
    ("path", "external_id"),
    [
        ("letter.txt", "letter"),
        ("10.1000/182.PDF", "10.1000/182"),
        ("song.mp3", "song"),
        ("page.xhtml", "page"),
        ("a.tei.xml", "a.tei"),
        ("arxiv.2101", "arxiv.2101"),
        ("st.gallen", "st.gallen"),
        ("folder/.env", "folder/.env"),
    ],
)
def test_a_file_s_id_is_its_path_without_the_extension(path, external_id):
    assert drop_keys.parse(f"incoming/p/files/text/{path}").external_id == external_id


@pytest.mark.parametrize("path", [".DS_Store", "1999/._a.pdf", "1999/Thumbs.db", "__MACOSX/a.pdf", "._a.jsonl"])
@pytest.mark.parametrize("kind", ["files", "documents"])
def test_an_operating_system_s_own_files_are_left_out(kind, path):
    with pytest.raises(Invalid, match="left out"):
        drop_keys.parse(f"incoming/p/{kind}/x/{path}")


def test_a_result_s_key_is_cut_only_where_s3_has_no_room():
    longest_whole = "incoming/" + "a" * 1011
    assert drop_keys.result_key(longest_whole) == f"results/{'a' * 1011}.json"
    cut = {drop_keys.result_key(f"incoming/{'é' * 507}{last}") for last in "xy"}
    assert [len(key.encode()) <= 1024 and key.endswith(".json") for key in cut] == [True, True]
