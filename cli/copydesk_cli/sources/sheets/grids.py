"""A spreadsheet's cells, from CSV with any separator or from a workbook."""

import csv
import itertools
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from copydesk.domain.errors import Invalid
from copydesk_cli.sources import text_files
from copydesk_cli.sources.model import Reading
from copydesk_cli.sources.sheets import xlsx_checks
from copydesk_cli.sources.sheets.columns import HEAD_ROWS, Row, header_index, known_headers
from copydesk_cli.sources.values import as_text

SEPARATORS = ",;\t|"

_CELL_CHARACTERS = 16_000_000
_SAMPLE_CHARACTERS = 256_000
# Excel's way to name the separator.
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*\n', re.IGNORECASE)


class Grid(NamedTuple):
    # Gives the rows that aren't empty, each with the number that a spreadsheet program shows. It can be called again.
    rows: Callable[[], Iterator[tuple[int, Row]]]
    charset: str = "utf-8"
    # Whether a separator that isn't in quotes can have shifted a row's cells.
    is_text: bool = False


def of_text(path: Path, reading: Reading) -> Grid:
    charset = text_files.charset_of(path, reading)
    with text_files.open_text(path, charset) as file:
        sample = file.read(_SAMPLE_CHARACTERS).removeprefix("\ufeff")
    named = _SEPARATOR_LINE.match(sample)
    separator = named[1] if named else best_separator(sample, reading)

    def rows(quoting: bool) -> Iterator[tuple[int, Row]]:
        with text_files.open_text(path, charset) as file:
            # Files that were joined have a byte-order mark in the middle, and DOS marks the end.
            lines = (line.removeprefix("\ufeff").removesuffix("\x1a") for line in file)
            yield from _parsed(itertools.islice(lines, bool(named), None), separator, quoting=quoting, strict=True)

    try:
        deque(rows(quoting=True), maxlen=0)
    except Invalid:
        # Programs that separate with tabs often don't quote, so that a quotation mark is only text.
        if separator != "\t" or len({len(row) for _, row in rows(quoting=False) if len(row) > 1}) > 1:
            raise
        return Grid(lambda: rows(quoting=False), charset, is_text=True)
    return Grid(lambda: rows(quoting=True), charset, is_text=True)


def of_workbook(path: Path, reading: Reading) -> Grid:
    """Takes the first visible sheet that has a header, or else the first with any cells."""
    import python_calamine as calamine

    try:
        with text_files.open_bytes(path) as file:
            xlsx_checks.check(file, reading.findings)
            file.seek(0)
            workbook = calamine.CalamineWorkbook.from_filelike(file)
        visible = {one.name: one.visible == calamine.SheetVisibleEnum.Visible for one in workbook.sheets_metadata}
        sheets = [sheet for sheet in map(workbook.get_sheet_by_name, visible) if sheet.height]
    except calamine.PasswordError:
        raise Invalid("The workbook is protected by a password: save a copy without one") from None
    except calamine.CalamineError as error:
        raise Invalid(f"The file is a damaged workbook, or an archive that you must unpack first ({error})") from None

    def rows(sheet: calamine.CalamineSheet) -> Iterator[tuple[int, Row]]:
        # Empty rows at the top are given, but empty columns at the left are not.
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        return _filled([*margin, *row] for row in sheet.iter_rows())

    def rank(sheet: calamine.CalamineSheet) -> tuple[bool, bool]:
        return visible[sheet.name], any(known_headers(row, reading) >= 2 for row in head(rows(sheet)))

    if not sheets:
        return Grid(lambda: iter(()))
    chosen = max(sheets, key=rank)
    for other in sheets:
        if other is not chosen:
            reading.findings.leave_out("rows of other sheets", other.name, other.height)
    return Grid(lambda: rows(chosen))


def head(rows: Iterable[tuple[int, Row]]) -> list[Row]:
    return [row for _, row in itertools.islice(rows, HEAD_ROWS)]


def sample_rows(sample: str, separator: str) -> list[Row]:
    with suppress(Invalid):
        return head(_parsed(sample.splitlines(keepends=True), separator, quoting=True, strict=False))
    return []


def best_separator(sample: str, reading: Reading) -> str:
    """The one that gives a header with the most known names, and then the most rows of that header's width."""

    def score(separator: str) -> tuple[int, int, int]:
        rows = sample_rows(sample, separator)
        header = rows[header_index(rows, reading)] if rows else []
        if len(header) < 2:
            return 0, 0, 0
        return known_headers(header, reading), sum(len(row) == len(header) for row in rows), len(header)

    return max(SEPARATORS, key=score)


def _parsed(lines: Iterable[str], separator: str, *, quoting: bool, strict: bool) -> Iterator[tuple[int, Row]]:
    csv.field_size_limit(_CELL_CHARACTERS)
    reader = csv.reader(
        lines, delimiter=separator, quotechar='"' if quoting else None, strict=strict, skipinitialspace=True
    )
    number = 0
    try:
        for number, row in _filled(reader):
            yield number, row
    except csv.Error as error:
        raise Invalid(
            f"The quotation marks don't pair up from row {number + 1} on ({error}, at line {reader.line_num}). Either "
            'the file is cut off, or a " inside a cell is not written twice'
        ) from None


def _filled(rows: Iterable[Row]) -> Iterator[tuple[int, Row]]:
    return ((number, row) for number, row in enumerate(rows, 1) if any(map(as_text, row)))
