"""A file's entries, one at a time, from its start or from a bookmark."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple, Self

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.json_values import Json, JsonObject, parse_json
from copydesk.entry_files import charsets, layouts, splitting, streams
from copydesk.entry_files.cursor import MOST_BYTES, Cursor, Span
from copydesk.entry_files.layouts import Layout
from copydesk.entry_files.splitting import Place
from copydesk.entry_files.streams import Opener, Packing

_BLANK = " \t\r\x1a"


class Record(NamedTuple):
    """An entry, unchecked, or the `problem` with what stands in its place. `line` is where it starts."""

    line: int
    entry: Json = None
    problem: str | None = None
    # What stands there, if it is broken.
    text: str | None = None


@dataclass
class Reader:
    """Iterating goes on from the last record that was given out. A fault beyond one entry raises `Unreadable`."""

    open_at: Opener
    packing: Packing
    layout: Layout
    place: Place
    # None while it makes no difference.
    charset: str | None

    @classmethod
    def begin(cls, open_at: Opener, encoding: str | None = None) -> tuple[Self, JsonObject]:
        """The reader and, if the file is a whole request, its keys besides `documents`.

        `encoding` is the charset that the user named. A byte-order mark overrules it.
        """
        packing = streams.packing_of(open_at)
        with closing(streams.chunks(open_at, packing, 0)) as chunks:
            head = Cursor(chunks).peek(layouts.HEAD_BYTES)
        if not packing.charset and encoding:
            packing = replace(packing, charset=charsets.named_codec(encoding, head))
        elif not packing.charset and not head.isascii():
            # This refuses a third charset early: in some, half a character can be JSON's punctuation.
            charsets.guess(Span(line, 0, len(line), 0) for line in head.splitlines())
        # The last byte could be the first half of a CRLF.
        packing = replace(packing, has_cr_lines=b"\r" in head[:-1] and b"\n" not in head)
        with closing(streams.chunks(open_at, packing, 0)) as chunks:
            outline = layouts.outline(Cursor(chunks))
        charset = charsets.UTF_8 if packing.charset else None
        if not charset and charsets.guess(outline.envelope.values()) == charsets.WINDOWS_1252:
            charset = charsets.WINDOWS_1252
        reader = cls(open_at, packing, outline.layout, Place(outline.offset, outline.line), charset)
        return reader, layouts.parse_envelope(outline.envelope)

    @classmethod
    def resume(cls, open_at: Opener, bookmark: JsonObject) -> Self:
        packing, place = Packing(**bookmark["packing"]), Place(**bookmark["place"])
        return cls(open_at, packing, Layout(bookmark["layout"]), place, bookmark["charset"])

    @property
    def bookmark(self) -> JsonObject:
        return {
            "packing": asdict(self.packing),
            "layout": self.layout.value,
            "place": self.place._asdict(),
            "charset": self.charset,
        }

    @property
    def warnings(self) -> list[str]:
        """Of what has been read so far."""
        return [charsets.GUESSED] if self.charset == charsets.WINDOWS_1252 else []

    def count(self, look_at: Callable[[int, Record], None] | None = None, holding: bytes = b"") -> int:
        """How many records are to come. Quicker than reading them, and it leaves the place as it is.

        `look_at` is given each record whose text has the bytes `holding` in it, with its index.
        """
        total, before = 0, self.place
        with self._pieces(before) as pieces:
            for span, after in pieces:
                self._settle_charset(span, before)
                if look_at and span.data and holding in span.data:
                    look_at(total, _record(span, self.charset or charsets.UTF_8))
                total, before = total + 1, after
        return total

    def __iter__(self) -> Iterator[Record]:
        with self._pieces(self.place) as pieces:
            for span, after in pieces:
                self._settle_charset(span, self.place)
                self.place = after
                yield _record(span, self.charset or charsets.UTF_8)

    def _settle_charset(self, span: Span, before: Place) -> None:
        if self.charset is None and span.data and not span.data.isascii():
            with self._pieces(before) as ahead:
                self.charset = charsets.guess(span for span, _ in ahead)

    @contextmanager
    def _pieces(self, start: Place) -> Iterator[splitting.Pieces]:
        offset, line, in_array = start
        with closing(streams.chunks(self.open_at, self.packing, offset)) as chunks:
            yield splitting.split(Cursor(chunks, offset, line), self.layout, in_array=in_array)


def _record(span: Span, charset: str) -> Record:
    if span.data is None:
        problem = f"The entry at line {span.line} is too large: {span.size} bytes, where {MOST_BYTES} can be read"
        return Record(span.line, problem=problem)
    try:
        return Record(span.line, parse_json(charsets.decode(span, charset).rstrip(_BLANK), first_line=span.line))
    except Invalid as error:
        problem = str(error) if " at line " in str(error) else f"{error} at line {span.line}"
        text = shorten(span.data.decode(charset, "replace").rstrip(_BLANK), 100_000)
        return Record(span.line, problem=problem, text=text)
