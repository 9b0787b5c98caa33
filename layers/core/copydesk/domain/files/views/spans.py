"""Positions in a view's address. They count from 0, and a span includes both of its ends."""

import re
from typing import NamedTuple, Self

from copydesk.domain.errors import Invalid, NotFound, shorten

_FULL = "full"
_NUMBER = re.compile(r"[0-9]{1,40}")


class Span(NamedTuple):
    """None stands for `full`: the first position as a start, and the last as an end."""

    start: int | None = None
    end: int | None = None

    @classmethod
    def parse(cls, start: str, end: str) -> Self:
        return cls(_position(start), _position(end))

    def within(self, count: int, noun: str) -> range:
        """The positions that it names among `count` lines, characters or segments. `full/full` fits even none."""
        if self == Span():
            return range(count)
        start, end = self.start or 0, count - 1 if self.end is None else self.end
        if end < start and self.end is not None:
            raise Invalid(f"The end ({end}) is before the start ({start})")
        if end < start:
            raise Invalid(f"The start ({start}) is after the end: {describe_last(count, noun)}")
        if end >= count:
            raise NotFound(f"There is no {noun} {end}: {describe_last(count, noun)}")
        return range(start, end + 1)


def describe_last(count: int, noun: str) -> str:
    return f"the last {noun} is {count - 1}" if count else f"there are no {noun}s"


def _position(text: str) -> int | None:
    if text == _FULL:
        return None
    if not _NUMBER.fullmatch(text):
        raise Invalid(f'"{shorten(text)}" is not a position: use a number from 0, or "{_FULL}"')
    return int(text)
