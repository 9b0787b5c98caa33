"""Cutting text by character positions. As in Java and JavaScript, a position is a UTF-16 code unit: an emoji has two.

Text comes in chunks, so that a large one is never all in memory.
"""

from collections.abc import Iterable
from typing import NamedTuple

from copydesk.domain.errors import Invalid, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.views.spans import Span, describe_last

# JSON can hold half a surrogate pair, which counts as one character.
_UTF16 = ("utf-16-le", "surrogatepass")
_FIRST_WITH_TWO_UNITS = "\U00010000"


class ViewTooLarge(TooLarge):
    def __init__(self) -> None:
        super().__init__(f"The view would be over {limits.VIEW_ANSWER_BYTES} bytes: ask for less, or download the file")


class Cut(NamedTuple):
    text: str
    # How many characters were read. That is all of them, unless the span ended earlier.
    seen: int


def cut(chunks: Iterable[str], span: Span) -> Cut:
    """As much of the span as the text has. A cut through the middle of an emoji takes all of the emoji."""
    pieces, seen, taken = [], 0, 0
    for chunk in chunks:
        length = len(chunk) if chunk.isascii() else len(chunk.encode(*_UTF16)) // 2
        start = max((span.start or 0) - seen, 0)
        stop = length if span.end is None else min(span.end + 1 - seen, length)
        if start < stop:
            pieces.append(_slice(chunk, length, start, stop))
            taken += stop - start
            if taken > limits.VIEW_ANSWER_BYTES:
                raise ViewTooLarge
        seen += length
        if span.end is not None and seen > span.end:
            break
    return Cut("".join(pieces), seen)


def cut_inside(chunks: Iterable[str], span: Span, name: str) -> str:
    """A part of one line or segment. `name` says which, for the error if the span doesn't fit."""
    if span.start is not None and span.end is not None and span.end < span.start:
        raise Invalid(f"In {name}, the end ({span.end}) is before the start ({span.start})")
    text, seen = cut(chunks, span)
    for position in span:
        if position is not None and position >= seen:
            raise Invalid(f"There is no character {position} in {name}: {describe_last(seen, 'character')}")
    return text


def _slice(text: str, length: int, start: int, stop: int) -> str:
    if length == len(text):
        return text[start:stop]
    units = text.encode(*_UTF16)

    def is_inside_a_pair(position: int) -> bool:
        around = units[2 * position - 2 : 2 * position + 2].decode(*_UTF16) if position else ""
        return around >= _FIRST_WITH_TWO_UNITS

    return units[2 * (start - is_inside_a_pair(start)) : 2 * (stop + is_inside_a_pair(stop))].decode(*_UTF16)
