import pytest

from copydesk_cli.transfer.download_names import Names, natural_path


@pytest.mark.parametrize(
    ("external_id", "filename", "mimetype", "path"),
    [
        ("1999/03", "03.pdf", "application/pdf", "1999/03.pdf"),
        ("README", "README", "text/plain", "README"),
        ("rows.csv", "rows.csv.gz", "text/plain", "rows.csv.gz"),
        ("caf\u00e9", "cafe\u0301.md", "text/plain", "cafe\u0301.md"),
        ("letter-1", "../../scan.tif", "text/plain", "letter-1.tif"),
        ("letter-1", "contents", "text/plain; charset=utf-8", "letter-1.txt"),
        ("letter-1", None, "application/tei+xml", "letter-1.xml"),
        ("notes.txt", None, "text/plain", "notes.txt"),
    ],
)
def test_a_files_path(external_id, filename, mimetype, path):
    assert natural_path(external_id, filename, mimetype) == path


def test_any_names_can_be_written_side_by_side_inside_the_folder(tmp_path):
    wanted = ["a.txt", "a.txt", "a.txt/b", "c/d", "c", "../e", "/f", ".git/config", "g\0", "h//.", "é" * 300, "é" * 301]
    names = Names(tmp_path)
    given = [names.claim(name, f"file-{number}") for number, name in enumerate(wanted)]
    for name in given:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch(exist_ok=False)
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == len(wanted)
    assert [given[place] for place in (0, 3, 5, 6, 7)] == ["a.txt", "c/d", "%2E./e", "_/f", "%2Egit/config"]


def test_the_longest_name_that_can_be_uploaded_is_kept(tmp_path):
    longest, names = "語" * 84 + ".md", Names(tmp_path)
    given = [names.claim(name, "file") for name in (longest, longest, longest, f"{longest}/a")]
    assert given[0] == longest
    assert len({name.partition("/")[0] for name in given}) == 4
    assert max(len(name.encode()) for name in given) == 255
