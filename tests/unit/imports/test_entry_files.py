"""The reader of users' files."""

import bz2
import codecs
import gzip
import io
import json
import tarfile
import tracemalloc
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copydesk.entry_files import cursor, streams
from copydesk.entry_files.errors import Unreadable
from copydesk.entry_files.reader import Reader

ENTRIES = [
    {"id": "a", "checksum": "1", "title": "Plain"},
    {"id": "b", "checksum": "1", "title": 'Café “€5” \\ "}{" ]', "data": [0.1, 1e-07, 2**70, None]},
    {"id": "c", "checksum": "1", "title": "Fuß…"},
]


def lines(entries=ENTRIES, end="\n"):
    return "".join(json.dumps(entry, ensure_ascii=False) + end for entry in entries)


def pretty(value):
    return json.dumps(value, ensure_ascii=False, indent=2)


def opener(data):
    return lambda offset: io.BytesIO((data.encode() if isinstance(data, str) else data)[offset:])


def begin(data):
    return Reader.begin(opener(data))[0]


def read(data):
    return [record.problem or record.entry for record in begin(data)]


def read_by_bookmarks(data):
    """With a new reader for each record."""
    records, reader = [], begin(data)
    while record := next(iter(reader), None):
        records.append(record)
        reader = Reader.resume(opener(data), json.loads(json.dumps(reader.bookmark)))
    return records


LAYOUTS = {
    "lines": lines(),
    "CRLF": lines(end="\r\n"),
    "CR": lines(end="\r"),
    "blank lines": "\n \n" + lines(end="\n\t\n"),
    "no final newline": lines().rstrip(),
    "DOS end of file": lines() + "\x1a",
    "joined without newlines": lines(end=""),
    "joined in the middle": lines(ENTRIES[:2]).rstrip() + lines(ENTRIES[2:]),
    "array": json.dumps(ENTRIES, ensure_ascii=False),
    "pretty array": pretty(ENTRIES),
    "array, an entry a line": "[" + lines(end=",\n") + "]",
    "joined arrays": json.dumps(ENTRIES[:1]) + "\n" + pretty(ENTRIES[1:]),
    "pretty entries": "\n".join(map(pretty, ENTRIES)),
    "request": json.dumps({"systemName": "x", "documents": ENTRIES}, ensure_ascii=False),
    "pretty request": pretty({"documents": ENTRIES, "systemName": "x"}),
}
SAVINGS = {
    "UTF-8": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-le"),
    "unmarked UTF-16 BE": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in members": lambda text: gzip.compress(text[:70].encode()) + gzip.compress(text[70:].encode()),
    "gzipped UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_way_to_save_a_file_gives_the_same_entries(layout, monkeypatch):
    for chunk_bytes in (1, 7, 4096):
        monkeypatch.setattr(streams, "CHUNK_BYTES", chunk_bytes)
        for saving, save in SAVINGS.items():
            reader = begin(save(LAYOUTS[layout]))
            assert reader.count() == len(ENTRIES), saving
            records = list(reader)
            assert [record.entry for record in records] == ENTRIES, saving
            assert ["Windows-1252" in warning for warning in reader.warnings] == [True] * (saving == "Windows-1252")
            assert read_by_bookmarks(save(LAYOUTS[layout])) == records, saving


VALUES = st.recursive(
    st.none()
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text('"\\{}[],\n\u2028\x85\ufeffé😀 a'),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('"}a', max_size=2), inner, max_size=3),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(VALUES.map(lambda value: {"data": value}), max_size=4), st.integers(1, 40))
def test_any_values_come_through_wherever_the_chunks_end(entries, chunk_bytes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(streams, "CHUNK_BYTES", chunk_bytes)
        for text in (lines(entries), pretty(entries), json.dumps({"documents": entries})):
            for charset in ("utf-8", "utf-16"):
                assert [record.entry for record in read_by_bookmarks(text.encode(charset))] == entries


def test_a_plain_file_is_resumed_at_its_byte():
    reader, opened = begin(lines(ENTRIES[:1] * 3)), []
    next(iter(reader))
    list(Reader.resume(lambda offset: opened.append(offset) or io.BytesIO(), reader.bookmark))
    assert opened == [len(json.dumps(ENTRIES[0]))]


def test_a_request_s_other_keys_count_wherever_they_stand():
    text = pretty({"context": {"documents": 1}, "documents": ENTRIES[:1], "dryRun": True, "systemName": "Zürich"})
    for charset in ("utf-8", "cp1252"):
        reader, envelope = Reader.begin(opener(text.encode(charset)))
        assert envelope == {"context": {"documents": 1}, "dryRun": True, "systemName": "Zürich"}
        assert bool(reader.warnings) == (charset == "cp1252")


def test_an_entry_with_a_key_named_documents_is_no_request():
    entry = ENTRIES[0] | {"documents": ["a.pdf"]}
    assert read(lines([entry, entry])) == [entry, entry]


@pytest.mark.parametrize(
    "data", [b"", b"\n\r\n", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, b"[]", gzip.compress(b"", mtime=0)]
)
def test_an_empty_file_has_no_entries(data):
    assert read(data) == []


def test_a_single_entry_is_a_file():
    assert read(pretty(ENTRIES[1])) == read(json.dumps(ENTRIES[1])) == [ENTRIES[1]]


@pytest.mark.parametrize("charset", ["utf-8", "utf-16"])
@pytest.mark.parametrize("end", ["\n", ""])
def test_joined_files_may_each_have_a_mark(charset, end):
    parts = (lines(ENTRIES[:2]).rstrip() + end, lines(ENTRIES[2:]))
    assert read(b"".join(part.encode(charset.replace("8", "8-sig")) for part in parts)) == ENTRIES


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize(
    "broken",
    [
        "nonsense",
        "{",
        '{"id": "x", "title": "cu',
        '{"id": "x", "content": [',
        '{"id": "x"},',
        "[oops",
        '{"id": "x"}{"id": "y", "check',
        '{"n": NaN}',
        "[" * 5000 + "1",
    ],
    ids=lambda text: text[:24],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_broken_line_fails_alone(broken, position, end):
    records = read_by_bookmarks(lines(ENTRIES[:position], end) + broken + end + lines(ENTRIES[position:], end))
    failed = records.pop(position)
    assert (failed.line, failed.text) == (position + 1, broken)
    assert failed.problem.startswith("Invalid JSON")
    assert f"line {position + 1}" in failed.problem
    assert [record.entry for record in records] == ENTRIES


@pytest.mark.parametrize(
    "top", ["[INFO] started\n[INFO] 3 rows\n", '{"exportedAt": "2020", "documents": 3}\n', '{"a": 1}{"b": 2}\noops\n']
)
def test_what_stands_above_the_entries_does_not_stop_them(top):
    assert read(top + lines())[-3:] == ENTRIES


def test_a_broken_element_of_an_array_fails_alone():
    assert read('[\n{"a": 1},\n{"b":\n oops},\n3]') == [
        {"a": 1},
        "Invalid JSON: Expecting value at line 4, column 2",
        3,
    ]


def test_windows_1252_may_show_only_late():
    entries = ENTRIES[:1] * 10_000 + ENTRIES
    assert read(lines(entries).encode("cp1252")) == entries


def test_a_damaged_line_does_not_make_a_utf8_file_windows_1252():
    reader = begin(b'{"title": "\xff\xfe\xe9"}\n' + lines(ENTRIES[:2]).encode())
    damaged, *rest = reader
    assert damaged.problem.startswith("Invalid text: the byte 0xFF at line 1 (byte 11) is not valid UTF-8")
    assert ([record.entry for record in rest], reader.warnings) == (ENTRIES[:2], [])


def test_utf8_joined_to_windows_1252_stays_what_it_was():
    assert read(lines(ENTRIES[1:2] * 2).encode("cp1252") + lines(ENTRIES[1:2]).encode()) == ENTRIES[1:2] * 3


@pytest.mark.parametrize(("before", "after"), [("", '\n{"a": 1}'), ("[", ',{"a": 1}]')])
def test_a_huge_entry_fails_alone_without_being_held(before, after, monkeypatch, tmp_path):
    monkeypatch.setattr(cursor, "MOST_BYTES", 100_000)
    path = tmp_path / "huge.json"
    path.write_text(before + json.dumps({"text": "x" * 20_000_000}) + after)

    def open_at(offset):
        file = path.open("rb")
        file.seek(offset)
        return file

    tracemalloc.start()
    huge, small = Reader.begin(open_at)[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert huge.problem.startswith("The entry at line 1 is too large: 20000012 bytes")
    assert small.entry == {"a": 1}
    assert peak < 5_000_000


def zipped():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("a.json", lines())
    return data.getvalue()


PACKED = gzip.compress(lines(ENTRIES * 50).encode(), mtime=0)
UNREADABLE = {
    r"gzip data is cut off, as found at line \d+ \(byte \d+": PACKED[:-20],
    "gzip data is damaged": PACKED[:-8] + bytes(4) + PACKED[-4:],
    "zip archive": zipped(),
    "tar archive": gzip.compress(tarfile.TarInfo("a.json").tobuf()),
    "bzip2": bz2.compress(b"{}"),
    "gzipped twice": gzip.compress(PACKED),
    "binary data": b"\x89\x01\x02\x03",
    "XML": b"<?xml version='1.0'?>\n<a/>",
    "UTF-16 text is cut off": lines().encode("utf-16")[:-1],
    r"starts at line 2 \(byte 11\) never ends": '[{"a": 1},\n{"b": "cu',
    r'cut off: expected "," or "\]" at line 1 \(byte 9\)': '[{"a": 1}',
    r'Invalid JSON: expected "," or "\]" at line 3': '[\n{"a": 1}\n{"b": 2}]',
    r'expected "{" or "\[" at line 1': "// exported today\n" + pretty(ENTRIES),
    r'expected "{" or "\[" at line 2': '\n[INFO] started\n{"dryRun": true, "documents": [\n' + lines() + "]}",
    "never ends: the file is cut off": '{"systemName": "x", "documents": [{"a": 1}',
    'expected "," or "}" at line 1': '{"dryRun": true "documents": [\n' + lines(ENTRIES[:1]) + "]}",
    '"documents" at line 1 must be an array': '{"systemName": "x", "documents": {}}',
    '"documents" comes a second time': '{"documents": [], "documents": []}',
    "one request at most": '{"documents": []}\n{"documents": []}',
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_what_cannot_be_read_says_why_and_where(cause):
    with pytest.raises(Unreadable, match=cause):
        read(UNREADABLE[cause])
