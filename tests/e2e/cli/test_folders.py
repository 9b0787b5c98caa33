"""`copydesk upload` and `download`."""

import gzip
import json
import random

import pytest

from copydesk.domain.limits import RESPONSE_BYTES
from support.files import Files

PACKED = gzip.compress(b"a,b\n")


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def read(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_folder_comes_back_as_it_was_uploaded(cli, project, tmp_path):
    files = {"empty.txt": b"", "README": b"K\xf6ln\r\n", "1999/cafe\u0301 #1?%41+.md": b"menu", "all.tgz": PACKED}
    files |= {"rows.csv.gz": PACKED, "Ms.Add.r": b"recto", "Ms.Add.v": b"verso"}
    files["large.bin"] = random.Random(1).randbytes(RESPONSE_BYTES + 1)
    write(tmp_path / "in", files)
    assert cli("upload", "in", "--type", "text", "--keep-extension", "--keep-gzip", project=project).returncode == 0
    Files(project.http).add(b"another type", "other", "pdf")
    for state in ("downloaded", "unchanged"):
        result = cli("download", "out", "--type", "text", project=project)
        assert (result.stdout, result.stderr) == (f"8 files: 8 {state}.\n", "")
        assert read(tmp_path / "out") == files


def test_a_download_loses_nothing_and_stays_inside_its_folder(cli, project, tmp_path):
    files = Files(project.http)
    for external_id in ("old", "edited", "../escaped", "linked/a"):
        files.add(b"one", external_id)
    files.add(b"two", "old")
    files.document("without a file")
    write(tmp_path, {"out/old.txt": b"one", "out/edited.txt": b"my edit", "elsewhere/keep": b""})
    (tmp_path / "out" / "linked").symlink_to(tmp_path / "elsewhere")

    result = cli("download", "out", "--json", project=project)
    report = json.loads(result.stdout)
    assert (result.returncode, [one["file"] for one in report["failures"]]) == (1, ["linked/a.txt"])
    assert report["renamed"] == [{"id": "../escaped", "file": "%2E./escaped.txt"}]
    assert read(tmp_path) == {
        "elsewhere/keep": b"",
        "out/old.txt": b"two",
        "out/edited.txt": b"one",
        f"out/{report['setAside'][0]['keptAs']}": b"my edit",
        "out/%2E./escaped.txt": b"one",
    }


def test_an_upload_says_what_it_did_to_names(cli, project, tmp_path):
    files = Files(project.http)
    files.document("caf\u00e9")
    write(
        tmp_path / "in", {"Ms.Add.r": b"recto", "Ms.Add.v": b"verso", "cafe\u0301.pdf": b"menu", "rows.csv.gz": PACKED}
    )
    result = cli("upload", "in", "--type", "text", "--json", project=project)
    (failure,) = json.loads(result.stdout)["failures"]
    assert failure["file"] == "Ms.Add.v"
    assert "versions of one file: rename one of them, or use --keep-extension" in failure["reason"]
    assert "rows.csv.gz was unpacked, and stored as rows.csv" in result.stderr
    assert {one["externalId"] for one in files.get("/rest/documents")["items"]} == {"Ms.Add", "caf\u00e9", "rows.csv"}
    assert files.get("/task/find/rows.csv/file/metadata?type=text") == {"filename": "rows.csv"}


def test_a_project_without_types_is_told_how_to_add_one(cli, stack, tmp_path):
    created = cli("project", "create", "bare", "--no-types", "--json", "--data", stack.folder.path)
    token = json.loads(created.stdout)["token"]
    (tmp_path / "a.jpg").touch()
    error = cli("upload", "a.jpg", "--type", "jpg", "--url", stack.url, "--token", token).stderr
    assert "It has: none. To add it: curl" in error
    assert """'{"name": "jpg", "mimetype": "image/jpeg"}' "$COPYDESK_URL/rest/types\"""" in error
