"""A source that is dropped in place of entries is named."""

import io

import pytest

from copydesk.domain.errors import Invalid
from copydesk.domain.imports import drop_keys
from copydesk.entry_files.reader import Reader
from support.sources import export, post

CONTENTS = {
    "a WordPress export": export(post(1)).encode(),
    "XML or HTML": b"<!DOCTYPE html><p>Rain",
    "Markdown": b"---\r\ntitle: Rain, again\r\n---\r\n",
    "a CSV spreadsheet": b"Archive\n\nid;title\n1;Rain",
    "a TSV spreadsheet": "id\ttitle\r\n1\tRain, again\r\n".encode("utf-16"),
    "an Excel spreadsheet": b"PK\x03\x04" + bytes(26) + b"[Content_Types].xml",
    "an OpenDocument spreadsheet": b"PK\x03\x04"
    + bytes(26)
    + b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet",
}


def begin(content):
    return Reader.begin(lambda offset: io.BytesIO(content[offset:]))[0]


@pytest.mark.parametrize("kind", CONTENTS)
def test_by_its_bytes(kind):
    with pytest.raises(Invalid, match=f"is {kind}.*copydesk convert"):
        begin(CONTENTS[kind])


@pytest.mark.parametrize(("name", "kind"), [("a.XML.gz", "WordPress"), ("a.xlsx", "Excel"), ("a.md", "Markdown")])
def test_by_its_name(name, kind):
    with pytest.raises(Invalid, match=f"{kind}.*copydesk convert"):
        drop_keys.parse(f"incoming/daily/documents/cms/{name}")


def test_entries_below_a_title_are_still_read():
    assert [record.entry for record in begin(b'# Export, part 1\n{"id": 1, "a": 2}\n')] == [None, {"id": 1, "a": 2}]
