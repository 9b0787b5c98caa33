"""A file's bytes as a stream in which JSON's punctuation is ASCII: inflated, and out of UTF-16 or a named charset."""

import codecs
import gzip
import re
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, TypeAlias

from copydesk.domain.byte_marks import GZIP_MAGIC, marked_charset
from copydesk.domain.imports import source_formats
from copydesk.entry_files.errors import Unreadable

CHUNK_BYTES = 256 * 1024
_HEAD_BYTES = 512

# JSON starts with ASCII, so without a mark the zero bytes give a wide charset away.
_UNMARKED = {
    "utf-32-le": re.compile(rb"[^\0]\0\0\0"),
    "utf-32-be": re.compile(rb"\0\0\0[^\0]"),
    "utf-16-le": re.compile(rb"[^\0]\0[^\0]\0"),
    "utf-16-be": re.compile(rb"\0[^\0]\0[^\0]"),
}
_OTHER_FORMATS = {
    "a zip archive or an Office document": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "a tar archive": re.compile(rb".{257}ustar(\0|  \0)", re.DOTALL),
    "a 7-Zip archive": re.compile(rb"7z\xbc\xaf"),
    "a RAR archive": re.compile(rb"Rar!\x1a"),
    "compressed with bzip2": re.compile(rb"BZh[1-9]"),
    "compressed with xz": re.compile(rb"\xfd7zXZ"),
    "compressed with Zstandard": re.compile(rb"\x28\xb5\x2f\xfd"),
    "gzipped twice": re.compile(GZIP_MAGIC),
    "a PDF": re.compile(rb"%PDF-"),
    "rich text": re.compile(rb"\{\\rtf"),
    "binary data": re.compile(rb"(?!(\xef\xbb\xbf)?\s*[\[{])[^\n]*[\0-\x08]"),
}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes:
        """As many bytes as asked for, unless the file ends."""

    def close(self) -> None: ...


# Opens the file at a byte. It must be the same file each time.
Opener: TypeAlias = Callable[[int], Readable]
Chunks: TypeAlias = Generator[bytes, None, None]


@dataclass(frozen=True)
class Packing:
    gzipped: bool
    # Only where the file shows it, or the user names it.
    charset: str | None
    # Whether lines end in a carriage return alone.
    has_cr_lines: bool = False

    @property
    def is_converted(self) -> bool:
        return self.charset not in {None, "utf-8-sig"}


def packing_of(open_at: Opener) -> Packing:
    """Goes by the bytes, not the name. Gzip is inflated to its end, as only its checksum shows damage on the way."""
    with closing(open_at(0)) as file:
        head = file.read(_HEAD_BYTES)
    if gzipped := head.startswith(GZIP_MAGIC):
        head = b""
        for chunk in chunks(open_at, Packing(gzipped=True, charset=None), 0):
            head += chunk[: _HEAD_BYTES - len(head)]
    if workbook := source_formats.workbook_in(head):
        raise Unreadable(source_formats.reason(workbook))
    charset = marked_charset(head) or unmarked_wide_charset(head)
    if not charset and (kind := next((kind for kind, start in _OTHER_FORMATS.items() if start.match(head)), None)):
        raise Unreadable(f"The file is {kind}, going by its first bytes. It must be JSON text, plain or gzipped")
    return Packing(gzipped, charset)


def unmarked_wide_charset(head: bytes) -> str | None:
    return next((name for name, start in _UNMARKED.items() if start.match(head)), None)


def chunks(open_at: Opener, packing: Packing, offset: int) -> Chunks:
    """The stream from `offset` on. A gzipped or converted file must be entered at its start, and skipped through."""
    start = 0 if packing.gzipped or packing.is_converted else offset
    with closing(open_at(start)) as file:
        stream = _inflated(file) if packing.gzipped else iter(partial(file.read, CHUNK_BYTES), b"")
        if packing.charset and packing.is_converted:
            stream = _as_utf8(stream, packing.charset)
        for chunk in stream:
            if wanted := chunk[max(offset - start, 0) :]:
                yield wanted.replace(b"\r", b"\n") if packing.has_cr_lines else wanted
            start += len(chunk)


def _inflated(file: Any) -> Iterator[bytes]:
    line = 1
    with gzip.GzipFile(fileobj=file, mode="rb") as inflating:
        try:
            while chunk := inflating.read1(CHUNK_BYTES):
                line += chunk.count(b"\n")
                yield chunk
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            fault = "cut off" if isinstance(error, EOFError) else "damaged"
            raise Unreadable(
                f"The gzip data is {fault}, as found at line {line} (byte {inflating.tell()} once inflated)"
            ) from None


def _as_utf8(stream: Iterable[bytes], charset: str) -> Iterator[bytes]:
    # Half a surrogate pair is passed on, so that only its own entry fails.
    decoder = codecs.getincrementaldecoder(charset)("surrogatepass")
    line = 1
    try:
        for chunk in stream:
            text = decoder.decode(chunk)
            yield text.encode("utf-8", "surrogatepass")
            line += text.count("\n")
        yield decoder.decode(b"", final=True).encode("utf-8", "surrogatepass")
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(error.encoding, "replace").count("\n")
        raise Unreadable(f"The {charset.upper()} text is cut off or damaged, as found at line {line}") from None
