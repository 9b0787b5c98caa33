"""Reading a source's text, whatever its charset, gzipped or not."""

import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from copydesk.domain.byte_marks import GZIP_MAGIC, marked_charset
from copydesk.domain.errors import Invalid
from copydesk.entry_files import charsets, code_pages
from copydesk_cli.sources.model import Findings, Reading

_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 64_000
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A vertical tab is a word processor's line break, and a form feed its page break: they stand between words.
_SPACING_CONTROLS = "\x0b\x0c\x1c\x1d\x1e\x1f"
_CONTROL_BYTES = bytes([*range(9), 11, 12, *range(14, 32)])


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        if not file.peek(2).startswith(GZIP_MAGIC):
            yield file
            return
        try:
            with gzip.open(file) as inflated:
                yield inflated  # type: ignore[misc]
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise Invalid(f"The gzip data is {'cut off' if isinstance(error, EOFError) else 'damaged'}") from None


@contextmanager
def open_text(path: Path, charset: str, newline: str | None = None) -> Iterator[IO[str]]:
    """A byte that the charset lacks is carried along, so that `checked` can fail only the post or row that has it."""
    with open_bytes(path) as file:
        try:
            yield io.TextIOWrapper(file, charset, "surrogateescape", newline)
        except UnicodeError:
            raise Invalid(f"The {charset.upper()} text is cut off or damaged") from None


def charset_of(path: Path, reading: Reading, declaration: re.Pattern[bytes] | None = None, place: str = "") -> str:
    """A byte-order mark decides, then --encoding, then the bytes beyond ASCII, with what the file says of itself."""
    with open_bytes(path) as file:
        head = file.read(_CHUNK_BYTES)
        if marked := marked_charset(head):
            return marked
        if reading.encoding:
            return charsets.named_codec(reading.encoding, head)
        if wide := unmarked_utf16(head):
            return wide
        sample = _beyond_ascii(itertools.chain([head], iter(lambda: file.read(_CHUNK_BYTES), b"")))
    if charsets.is_mostly_utf8(sample):
        return "utf-8"
    if declaration and (declared := declaration.search(head, 0, 4096)):
        with suppress(Invalid):
            if not (codec := code_pages.codec_named(declared[1].decode())).startswith("utf"):
                return codec
    code_pages.check_windows_1252(sample)
    reading.findings.warn(charsets.GUESSED, place)
    return "cp1252"


def unmarked_utf16(head: bytes) -> str | None:
    """Markup and separators are ASCII, so every other byte of them is zero."""
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    return None if 8 * abs(even - odd) <= len(head[:400]) else "utf-16-be" if even > odd else "utf-16-le"


def _beyond_ascii(chunks: Iterable[bytes]) -> bytes:
    """The first lines that show the charset."""
    sample = b""
    for chunk in chunks:
        if not chunk.isascii():
            sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())
        if len(sample) >= _SAMPLE_BYTES:
            break
    return sample[:_SAMPLE_BYTES]


def checked(text: str, charset: str, findings: Findings) -> str:
    """Without control characters. Raises `Invalid` for a byte that `open_text` couldn't decode."""
    try:
        data = text.encode()
    except UnicodeEncodeError as error:
        before = text[max(error.start - 30, 0) : error.start].lstrip()
        name = charset.upper().removesuffix("-SIG")
        raise Invalid(
            f'The byte 0x{ord(text[error.start]) & 0xFF:02X} after "{before}" is not valid {name}. '
            "If the source has another charset, name it with --encoding"
        ) from None
    # Many times quicker than the pattern, which few texts need.
    if len(data.translate(None, _CONTROL_BYTES)) == len(data) and "\uffff" not in text and "\ufffe" not in text:
        return text
    text, count = _CONTROLS.subn(lambda found: " " if found[0] in _SPACING_CONTROLS else "", text)
    findings.leave_out("control characters", count=count)
    return text
