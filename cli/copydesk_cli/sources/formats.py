"""Which reader a source needs. This goes by its bytes, as names lie."""

import re
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from copydesk.domain.byte_marks import marked_charset
from copydesk.domain.errors import Invalid
from copydesk.entry_files import charsets, code_pages
from copydesk_cli.errors import CliError
from copydesk_cli.sources import text_files
from copydesk_cli.sources.folders import listing
from copydesk_cli.sources.model import Article, Failure, Reading
from copydesk_cli.sources.sheets import columns, grids

# Each format's reader, which is loaded only for a source that needs it.
_READERS = {
    "wordpress": "wordpress.posts:read",
    "folder": "folders.files:read",
    "csv": "sheets.rows:read_text",
    "workbook": "sheets.rows:read_workbook",
}
_HEAD_BYTES = 256_000
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WORDPRESS = re.compile(r"<rss\s[^>]*xmlns:wp=|<wp:wxr_version>")
_JSON_LINE = re.compile(r'^\s*(?:\{\s*"|[\[{]\s*$|\[\s*\{)', re.MULTILINE)
_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html)", re.IGNORECASE)
_BINARY = re.compile(r"[^\n]{0,500}[\x00-\x08]")


class Source(NamedTuple):
    path: Path
    format: str

    @property
    def folder(self) -> Path | None:
        """Where its own images are."""
        return None if self.format != "folder" else self.path if self.path.is_dir() else self.path.parent

    def read(self, reading: Reading) -> Iterator[Article | Failure]:
        reader = resolve_name(f"copydesk_cli.sources.{_READERS[self.format]}")
        yield from reader(self.path, reading)


def identify(path: Path, reading: Reading) -> Source | None:
    """None for a file of import entries, and for what is nothing known: the reader of entries says what it is."""
    try:
        name = _format_of(path, reading)
    except OSError as error:
        raise CliError(f"Can't read {path}: {error.strerror}") from None
    return Source(path, name) if name else None


def _format_of(path: Path, reading: Reading) -> str | None:
    if path.is_dir():
        return "folder"
    with text_files.open_bytes(path) as file:
        data = file.read(_HEAD_BYTES)
    if data.startswith(_WORKBOOK):
        return "workbook"
    if data[257:262] == b"ustar":
        raise Invalid("The file is a tar archive: unpack it, and give the folder")
    head = data.decode(_likely_charset(data, reading), "replace").removeprefix("\ufeff")
    is_named_csv = path.name.lower().removesuffix(".gz").endswith((".csv", ".tsv"))
    if not head.strip():
        return "csv" if is_named_csv else None
    if re.match(r'\s*(?:\{\s*["}]|\[\s*[\]{])', head):
        return None
    if _WORDPRESS.search(head, 0, 20_000) and path.suffix.lower() not in listing.MARKDOWN:
        return "wordpress"
    if _WEB_PAGE.match(head) or (path.suffix.lower() in listing.MARKDOWN | listing.HTML):
        return "folder"
    if re.match(r"\s*<(?:\?xml|rss|feed)", head):
        raise Invalid("The file is XML, but not a WordPress export. In WordPress, make one under Tools > Export")
    return "csv" if _is_table(head, reading) or (is_named_csv and not _JSON_LINE.search(head)) else None


def _is_table(head: str, reading: Reading) -> bool:
    rows = grids.sample_rows(head, grids.best_separator(head, reading))
    header = rows[columns.header_index(rows, reading)] if rows else []
    if _JSON_LINE.search(head):
        # JSON Lines may have other lines above it, and a cell may hold JSON.
        return columns.known_headers(header, reading) >= 2 and not any('":' in str(cell) for cell in header)
    return len(header) >= 2 and not _BINARY.match(head)


def _likely_charset(data: bytes, reading: Reading) -> str:
    """Good enough to tell the format."""
    named = reading.encoding and code_pages.codec_named(reading.encoding)
    guessed = text_files.unmarked_utf16(data) or ("utf-8" if charsets.is_mostly_utf8(data) else "cp1252")
    return marked_charset(data) or named or guessed
