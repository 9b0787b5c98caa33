import gzip
from urllib.parse import parse_qs, urlsplit

import pytest

from copydesk.domain import limits
from copydesk.storage import aws
from support.drops import Bucket
from support.files import BOUNDARY, MULTIPART, import_url, sha

LATEST = "/task/find/doc/file/contents?type=text"
COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"


def test_ranges(files):
    files.add(b"0123456789")
    cases = {
        "2-4": (206, "bytes 2-4/10", b"234"),
        "8-": (206, "bytes 8-9/10", b"89"),
        "8-99": (206, "bytes 8-9/10", b"89"),
        "-3": (206, "bytes 7-9/10", b"789"),
        "-99": (206, "bytes 0-9/10", b"0123456789"),
        **dict.fromkeys(("4-2", "0-1,3-4", "-", "x"), (200, None, b"0123456789")),
    }
    for asked, expected in cases.items():
        answer = files.client.request("GET", LATEST, headers={"Range": f"bytes={asked}"})
        assert (answer.status_code, answer.headers.get("content-range"), answer.content) == expected
    for asked in ("10-", "10-20", "-0"):
        outside = files.call("GET", LATEST, 416, headers={"Range": f"bytes={asked}"})
        assert outside.headers["content-range"] == "bytes */10"
    resumed = {"Range": "bytes=8-", "If-Range": f'"{sha(b"0123456789")}"', "Accept-Encoding": "gzip"}
    assert files.call("GET", LATEST, 206, headers=resumed).content == b"89"
    files.add(b"a newer version")
    assert files.status(LATEST, headers=resumed) == 200


def test_a_large_file_keeps_its_name_and_charset_and_serves_small_ranges(files, monkeypatch):
    files.add("Köln am Rhein".encode(), filename="a.txt")
    monkeypatch.setattr(limits, "RESPONSE_BYTES", 5)
    signed = parse_qs(urlsplit(files.call("GET", LATEST, 307).headers["location"]).query)
    assert signed["response-content-type"] == ["text/plain; charset=utf-8"]
    assert 'filename="a.txt"' in signed["response-content-disposition"][0]
    assert files.call("GET", LATEST, 206, headers={"Range": "bytes=0-4"}).text == "Köln"
    assert files.status(LATEST, headers={"Range": "bytes=0-5"}) == 307


def test_only_valid_utf8_is_called_so(files, world):
    for data, charset in {b"K\xf6ln": "", b"cut \xc3": "", "Köln".encode(): "; charset=utf-8"}.items():
        files.add(data)
        assert files.call("GET", LATEST).headers["content-type"] == f"text/plain{charset}"
    as_in_format_1 = {"pk": {"S": f"daily#content#{sha(data)}"}, "sk": {"S": "content"}}
    aws.dynamodb().update_item(TableName=world.settings.table, Key=as_in_format_1, UpdateExpression="REMOVE is_utf8")
    assert files.call("GET", LATEST).headers["content-type"] == "text/plain; charset=utf-8"


def test_filenames_in_both_directions(files):
    cases = {
        """filename="x.txt"; filename*=UTF-8''K%C3%B6ln%3B.txt""": ("K_ln;.txt", "K%C3%B6ln%3B.txt"),
        "FILENAME*=iso-8859-1'de'K%F6ln.txt": ("K_ln.txt", "K%C3%B6ln.txt"),
        'filename="Köln.txt"': ("K_ln.txt", "K%C3%B6ln.txt"),
        """filename*=UTF-8''%FF; filename="plain.txt\"""": ("plain.txt", "plain.txt"),
        "filename*=UTF-8''..%2F%22a%0D%0A": ("_a__", "%22a%0D%0A"),
    }
    for given, (plain, encoded) in cases.items():
        body = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="contents"; {given}\r\n\r\nx\r\n--{BOUNDARY}--'
        files.client.request("POST", import_url(allowNewDocument=True), content=body.encode(), headers=MULTIPART)
        sent = files.call("GET", LATEST).headers["content-disposition"]
        assert sent == f"attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}"
    files.call("POST", import_url(), content=b"x", headers={"Content-Disposition": "attachment; filename=raw.txt"})
    assert '"raw.txt"' in files.call("GET", LATEST).headers["content-disposition"]


@pytest.mark.parametrize(
    ("name", "keep", "stored_as"),
    [("rows.csv.GZ", False, "rows.csv"), ("all.tgz", False, "all.tar"), ("rows.csv.gz", True, "rows.csv.gz")],
)
def test_a_filename_says_whether_the_file_is_still_packed(files, name, keep, stored_as):
    packed = gzip.compress(b"a,b")
    file_id = files.add(packed, filename=name, keepGzip=keep)["fileId"]
    assert files.get(f"/rest/files/{file_id}/metadata") == {"filename": stored_as}
    assert files.latest() == (packed if keep else b"a,b")


@pytest.mark.parametrize(
    ("existing", "dropped", "expected"),
    [([COMPOSED], DECOMPOSED, COMPOSED), ([DECOMPOSED], COMPOSED, DECOMPOSED), ([], DECOMPOSED, COMPOSED)],
)
def test_a_dropped_file_makes_no_look_alike(files, world, existing, dropped, expected):
    for external_id in existing:
        files.document(external_id)
    Bucket(world).drop(f"daily/files/text/{dropped}.txt", b"menu")
    assert [one["externalId"] for one in files.get("/rest/documents")["items"]] == [expected]
    assert files.latest(expected) == b"menu"


@pytest.mark.usefixtures("files")
def test_a_drop_of_an_unknown_type_is_told_what_exists(world):
    reason = Bucket(world).drop("daily/files/jpg/a.jpg", b"x")["reason"]
    assert reason == "Illegal type: jpg. The project has: html, json, pdf, tei, text. POST /rest/types adds one"
