"""The text and segment views, against plain slicing of the whole text."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from copydesk.domain.errors import Invalid, NotFound, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.views import segments, text
from copydesk.domain.files.views.spans import Span

LINE_ENDS = ["\r\n", "\n", "\r", "\v", "\f", "\x85", "\u2028", "\u2029"]
# The file separator ends a line for Python, but not here. The last two pieces are not UTF-8.
PIECES = [one.encode() for one in [*LINE_ENDS, "a", "bcd", "é", "😀", "𝔸😀", "\ufeff", "\x1c"]] + [b"\xff", b"\xf0\x9f"]
FILES = st.lists(st.sampled_from(PIECES), max_size=14).map(b"".join)
CHUNK_SIZES = st.sampled_from([1, 2, 3, 7, 1000])


def spans(most):
    return st.builds(Span, *[st.none() | st.integers(0, most)] * 2)


def reader(data, size=1000):
    return lambda: [data[start : start + size] for start in range(0, len(data), size)]


def outcome(view, *arguments):
    try:
        return view(*arguments)
    except (Invalid, NotFound) as error:
        return type(error)


def plain_slice(items, span):
    start, end = span.start or 0, len(items) - 1 if span.end is None else span.end
    if span != (None, None) and end < start:
        raise Invalid("reversed")
    if end >= len(items):
        raise NotFound("past the end")
    return items[start : end + 1]


def plain_chars(whole, span):
    owners = [place for place, character in enumerate(whole) for _ in range(1 + (ord(character) > 0xFFFF))]
    return "".join(whole[place] for place in sorted(set(plain_slice(owners, span))))


def plain_lines(whole):
    lines = re.split("|".join(LINE_ENDS), whole)
    while lines and not lines[-1]:
        lines.pop()
    return lines


def plain_range(parts, span, characters):
    parts = plain_slice(parts, span)
    try:
        if len(parts) > 1:
            first, last = (
                plain_chars(parts[0], Span(characters.start)),
                plain_chars(parts[-1], Span(None, characters.end)),
            )
            return [first, *parts[1:-1], last]
        return [plain_chars("".join(parts), characters)][: len(parts)]
    except NotFound:
        raise Invalid("past the end of its line") from None


@given(FILES, CHUNK_SIZES, spans(16))
def test_chars_agree_with_plain_slicing(data, size, span):
    assert outcome(text.chars, reader(data, size), span) == outcome(plain_chars, data.decode(errors="replace"), span)


@given(FILES, CHUNK_SIZES, spans(5))
def test_lines_agree_with_plain_slicing(data, size, span):
    lines = plain_lines(data.decode(errors="replace"))
    expected = outcome(lambda: "".join(f"{line}\n" for line in plain_slice(lines, span)))
    assert outcome(text.lines, reader(data, size), span) == expected


@given(FILES, CHUNK_SIZES, spans(3), spans(3))
def test_ranges_agree_with_plain_slicing(data, size, span, characters):
    lines = plain_lines(data.decode(errors="replace"))
    expected = outcome(lambda: "\n".join(plain_range(lines, span, characters)))
    assert outcome(text.line_range, reader(data, size), span, characters) == expected


@given(st.lists(st.text("ab\n😀\ud83d", max_size=5), max_size=4), spans(3), spans(3))
def test_segments_agree_with_plain_slicing(parts, span, characters):
    data = json.dumps({"_ordered_segments": parts}).encode()
    assert outcome(segments.by_index, data, span, characters) == outcome(plain_range, parts, span, characters)


@pytest.mark.parametrize("line_end", LINE_ENDS)
def test_every_line_end_ends_a_line_even_between_chunks(line_end):
    read = reader(line_end.join(["", "f😀g", "", "sun", "", ""]).encode(), 1)
    assert text.lines(read, Span()) == "\nf😀g\n\nsun\n"
    assert text.line_range(read, Span(1, 3), Span(2, 1)) == "😀g\n\nsu"
    assert text.line_range(read, Span(0, 1), Span(None, 1)) == "\nf😀"


def test_a_few_characters_of_a_line_that_is_too_long_to_send(monkeypatch):
    monkeypatch.setattr(limits, "VIEW_ANSWER_BYTES", 10)
    read = reader(b"0123456789" * 5, 4)
    assert text.line_range(read, Span(0, 0), Span(41, 43)) == "123"
    with pytest.raises(TooLarge, match="ask for less"):
        text.lines(read, Span(0, 0))


LOG = {
    "resource_id": "log",
    "_ordered_segments": ["anchor up", "sails set", "land ho"],
    "_anchors": [{"identifier": name, "sequence_number": 9} for name in "abc"],
    "note": "ignored",
}


@pytest.mark.parametrize(
    ("region", "texts", "anchors"),
    [
        ("a,b", ["anchor up", "sails set"], "ab"),
        ("b,6,c,3", ["set", "land"], "bc"),
        ("c,6,b,3", ["set", "land"], "bc"),
        ("b,1,b,3", ["ail"], "b"),
    ],
)
def test_a_region(region, texts, anchors):
    assert segments.by_anchor(json.dumps(LOG).encode("utf-8-sig"), segments.Region.parse(region)) == {
        "resource_id": "log",
        "_ordered_segments": texts,
        "_anchors": [{"identifier": name, "sequence_number": 9} for name in anchors],
    }


@pytest.mark.parametrize(
    ("file", "region", "error", "cause"),
    [
        (LOG, "a,1,b", Invalid, "not a region"),
        (LOG, "a,-1,b,2", Invalid, "not a position"),
        (LOG, "a,z", NotFound, 'no anchor "z"'),
        (LOG, "a,9,b,0", Invalid, "no character 9 in segment 0: the last character is 8"),
        (LOG | {"_anchors": None}, "a,b", Invalid, '"_anchors"'),
        (LOG | {"_ordered_segments": ["one"]}, "a,b", Invalid, "3 anchors and 1 segments"),
        (LOG | {"_ordered_segments": ["one", 2]}, "a,b", Invalid, "Segment 1 is not a string"),
        ([], "a,b", Invalid, '"_ordered_segments"'),
    ],
)
def test_a_refused_region_names_the_cause(file, region, error, cause):
    with pytest.raises(error, match=cause):
        segments.by_anchor(json.dumps(file).encode(), segments.Region.parse(region))
