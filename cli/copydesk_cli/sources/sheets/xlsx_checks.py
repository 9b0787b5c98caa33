"""What an xlsx file's own XML shows, and the library that reads its cells doesn't."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from copydesk.domain.errors import Invalid
from copydesk_cli.sources.model import Findings

# The library holds every cell up to the last row and column in memory, empty or not.
_SHEET_CELLS = 50_000_000
_CHUNK_BYTES = 1 << 20
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^<>/]*+>')
# The library reads these as empty.
_UNREAD = {
    "cells with an error, such as #N/A": re.compile(rb'<c [^<>]*?\bt="e"'),
    "formulas that were saved without their result": re.compile(
        rb'(?<!t="str")><f[^<>]*+>[^<>]*+</f>(?:<v ?/>|<v></v>|</c>)'
    ),
}


def check(file: IO[bytes], findings: Findings) -> None:
    """Does nothing for another kind of workbook or a damaged one, which the library will name."""
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(file) as archive:
        for name in filter(_SHEET.fullmatch, archive.namelist()):
            with archive.open(name) as sheet:
                _check_sheet(sheet, findings)


def _check_sheet(sheet: IO[bytes], findings: Findings) -> None:
    last_row, last_column = 0, b""
    for xml in _whole_cells(sheet):
        for kind, pattern in _UNREAD.items():
            findings.leave_out(kind, count=len(pattern.findall(xml)))
        if cells := _FILLED_CELL.findall(xml):
            last_row = max(last_row, int(cells[-1][1]))
            last_column = max({last_column, *(column for column, _ in cells)}, key=_column_number)
    if last_row * _column_number(last_column) > _SHEET_CELLS:
        raise Invalid(
            f"A sheet reaches to column {last_column.decode()} and row {last_row:,}, and {_SHEET_CELLS:,} cells is the "
            "most. Delete any stray cells, or save it as CSV"
        )


def _whole_cells(sheet: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := sheet.read(_CHUNK_BYTES):
        cells, end, rest = (rest[-_CHUNK_BYTES:] + chunk).rpartition(b"</c>")
        yield cells + end


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
