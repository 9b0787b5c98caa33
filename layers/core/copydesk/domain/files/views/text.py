"""The text views: characters, lines, and a range from a place in one line to a place in another."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from copydesk.domain.files.views.characters import cut, cut_inside
from copydesk.domain.files.views.spans import Span

# Gives a version's bytes in chunks, from the beginning each time that it is called.
Read: TypeAlias = Callable[[], Iterable[bytes]]

# CRLF comes first, as it is one line end. `str.splitlines` would split at three more characters.
_OTHER_LINE_ENDS = ("\r\n", "\r", "\v", "\f", "\x85", "\u2028", "\u2029")
_EMPTY_LINES_AT_ONCE = 65_536


def chars(read: Read, span: Span) -> str:
    text, seen = cut(_decoded(read()), span)
    span.within(seen, "character")
    return text


def lines(read: Read, span: Span) -> str:
    """Each line is followed by LF."""
    numbers, reader = _go_to(read, span)
    return cut(reader.take(len(numbers)), Span()).text + "\n" if numbers else ""


def line_range(read: Read, span: Span, characters: Span) -> str:
    """`characters` starts within the first line and ends within the last. The lines are joined by LF."""
    numbers, reader = _go_to(read, span)
    if len(numbers) <= 1:
        return cut_inside(reader.take(1), characters, f"line {numbers.start}")
    first = cut_inside(reader.take(1), Span(start=characters.start), f"line {numbers[0]}")
    between = [cut(reader.take(len(numbers) - 2), Span()).text] if len(numbers) > 2 else []
    last = cut_inside(reader.take(1), Span(end=characters.end), f"line {numbers[-1]}")
    return "\n".join([first, *between, last])


class _LineReader:
    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks = chunks
        self._rest = ""

    def take(self, count: int) -> Iterator[str]:
        """The next `count` lines in chunks, without the LF after the last."""
        while count and (chunk := self._rest or next(self._chunks, "")):
            line_ends = chunk.count("\n")
            if line_ends < count:
                count, self._rest = count - line_ends, ""
                yield chunk
            else:
                count, self._rest = 0, chunk.split("\n", count)[-1]
                yield chunk[: len(chunk) - len(self._rest) - 1]


def _go_to(read: Read, span: Span) -> tuple[range, _LineReader]:
    """The span's line numbers, and a reader that stands at the first of them."""
    count = 0
    for chunk in _line_text(read):
        count = (count or 1) + chunk.count("\n")
        if span.end is not None and count > span.end:
            break
    numbers = span.within(count, "line")
    reader = _LineReader(_line_text(read))
    for _skipped in reader.take(numbers.start):
        pass
    return numbers, reader


def _line_text(read: Read) -> Iterator[str]:
    """The text with LF between its lines, and no empty lines at its end. No chunk is empty."""
    held_back, after_cr = 0, False
    for decoded in _decoded(read()):
        chunk = decoded.removeprefix("\n") if after_cr else decoded
        after_cr = decoded.endswith("\r")
        for line_end in _OTHER_LINE_ENDS:
            chunk = chunk.replace(line_end, "\n")
        if text := chunk.rstrip("\n"):
            for left in range(held_back, 0, -_EMPTY_LINES_AT_ONCE):
                yield "\n" * min(left, _EMPTY_LINES_AT_ONCE)
            yield text
            held_back = 0
        held_back += len(chunk) - len(text)


def _decoded(chunks: Iterable[bytes]) -> Iterator[str]:
    """A byte-order mark stays, as stored positions count it. No chunk is empty."""
    return codecs.iterdecode(chunks, "utf-8", "replace")
