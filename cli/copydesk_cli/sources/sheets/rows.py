"""The readers of spreadsheets."""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from copydesk.domain.content.tree import Component
from copydesk.domain.errors import Invalid, within
from copydesk_cli.sources import addresses, dates, text_files, values
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.markup import parsing
from copydesk_cli.sources.markup.converter import Converter, Newlines
from copydesk_cli.sources.markup.flow import escape
from copydesk_cli.sources.model import Article, Failure, Reading
from copydesk_cli.sources.sheets import columns, grids
from copydesk_cli.sources.sheets.columns import Columns, Row
from copydesk_cli.sources.sheets.grids import Grid
from copydesk_cli.sources.values import as_text

_ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+|\dE\+\d+", re.IGNORECASE)
_WHOLE_NUMBER_WITH_POINT = re.compile(r"(\d+)[.,]00?")
# As databases write it.
_NO_DATE = re.compile(r"NULL|\\N|0000-00-00(?: 00:00:00)?")
_HAS_LINES = re.compile(r"<(?:p|br|div)\b", re.IGNORECASE)


def read_text(path: Path, reading: Reading) -> Iterator[Article | Failure]:
    return _read(grids.of_text(path, reading), reading)


def read_workbook(path: Path, reading: Reading) -> Iterator[Article | Failure]:
    return _read(grids.of_workbook(path, reading), reading)


def _read(grid: Grid, reading: Reading) -> Iterator[Article | Failure]:
    head = grids.head(grid.rows())
    if not head:
        return
    above = columns.header_index(head, reading)
    header = head[above]
    found = columns.find([_clean(cell, grid, reading) for cell in header], head[above + 1 :], reading)
    reading.findings.leave_out("rows above the header", count=above)
    has_header = True
    if not columns.known_headers(header, reading) and as_text(_cell(header, found.fields["id"])).isdecimal():
        has_header, found = False, replace(found, headers=[""] * len(header))
        reading.findings.warn("The sheet was taken to have no header, as its first row has a number as its id")
    elif not columns.known_headers(header, reading):
        reading.findings.warn(f'The row that starts with "{found.name(0)}" was taken as the header, and not imported')

    def body_rows() -> Iterator[tuple[int, Row]]:
        rows = itertools.islice(grid.rows(), above, None)
        # Files that were joined repeat their header.
        return ((number, row) for number, row in rows if not (has_header and row == header))

    readings = dict.fromkeys(found.fields, reading)
    for field, index in found.fields.items():
        if not reading.date_order and (field == "date" or reading.metadata_types.get(field) in values.DATE_TYPES):
            with within(f'Column "{found.name(index)}"'):
                order = dates.order_of(as_text(_cell(row, index)) for _, row in body_rows())
            readings[field] = replace(reading, date_order=order)
    with closing(DiskMap()) as ids:
        id_cells = filter(None, (as_text(_cell(row, found.fields["id"])) for _, row in body_rows()))
        sheet = _Sheet(grid, found, reading, readings, ids, all(map(_WHOLE_NUMBER_WITH_POINT.fullmatch, id_cells)))
        for _, row in body_rows() if "url" in found.fields else ():
            ids.add(_link_key(sheet.text(row, "url")), sheet.id_of(row))
        for number, row in body_rows():
            try:
                yield sheet.article(f"row {number}", row)
            except Invalid as error:
                yield Failure(f"row {number}", str(error), sheet.id_of(row) or None)


@dataclass
class _Sheet:
    grid: Grid
    columns: Columns
    reading: Reading
    # For each field, since each column of dates has its own order.
    readings: dict[str, Reading]
    # The rows' ids, by their old addresses.
    ids: DiskMap
    # Whether every id is written like 101.0, as some programs save whole numbers.
    ids_have_points: bool

    def id_of(self, row: Row) -> str:
        return self._plain_id(self.text(row, "id"))

    def _plain_id(self, text: str) -> str:
        """The same however the sheet was saved, as another spelling would make another document."""
        number = self.ids_have_points and _WHOLE_NUMBER_WITH_POINT.fullmatch(text)
        return number[1] if number else unicodedata.normalize("NFC", text)

    def text(self, row: Row, field: str) -> str:
        return as_text(_cell(row, self.columns.fields[field])).encode(errors="replace").decode()

    def article(self, place: str, row: Row) -> Article:
        width, used = len(self.columns.headers), self.columns.fields.values()
        if self.grid.is_text and any(map(as_text, row[width:])):
            raise Invalid(
                f"The row has {len(row)} cells, and the header {width}. Put a cell that holds the separator in quotes"
            )
        if self.grid.is_text and len(row) <= max(used):
            self.reading.findings.warn("The row has fewer cells than the header. The rest count as empty", place)
        article = Article(place, "", "", [], status="due" if self.reading.publish else "draft")
        article.base = self.text(row, "url") if "url" in self.columns.fields else ""
        for field, index in self.columns.fields.items():
            with within(f'Column "{self.columns.name(index)}"'):
                if as_text(value := _clean(_cell(row, index), self.grid, self.reading)):
                    self._set(article, field, value)
                elif field == "published":
                    # Such a column may be ticked for some rows, and empty for the others.
                    self._withhold(article, field)
        if not article.id:
            raise Invalid(f'The row has no id in column "{self.columns.name(self.columns.fields["id"])}"')
        if not article.title and not article.content:
            raise Invalid("The row has neither a title nor a body")
        for index, cell in enumerate(row):
            if index not in used and as_text(cell):
                self.reading.findings.leave_out("cells of unused columns", self.columns.name(index))
        return article

    def _set(self, article: Article, field: str, value: object) -> None:
        reading, text = self.readings[field], as_text(value)
        if field == "id":
            if _ROUNDED_NUMBER.fullmatch(text):
                raise Invalid(f"The spreadsheet has rounded this id to {text}: format the column as text")
            article.id = self._plain_id(text)
        elif field == "title":
            article.title = " ".join(text.split("\n"))
        elif field == "body":
            article.content = self._body(text, article)
        elif field == "date":
            article.date = None if _NO_DATE.fullmatch(text) else dates.instant_of(text, reading, article.place)
        elif field == "url":
            article.former_paths = [addresses.former_path(text)]
        elif field in columns.PRIVACY:
            if values.says_private(field, value):
                self._withhold(article, field)
        elif field == "authors" and self.columns.has_one_author:
            values.set_metadata(article, field, values.as_list(value, at_commas=False), reading)
        else:
            values.set_metadata(article, field, value, reading)

    def _withhold(self, article: Article, field: str) -> None:
        if article.status == "due":
            name = self.columns.name(self.columns.fields[field])
            self.reading.findings.warn(f'Not published, because of the value in column "{name}"', article.place)
        article.status = "withheld"

    def _body(self, text: str, article: Article) -> list[Component]:
        is_html = parsing.has_tags(text)
        newlines = Newlines.PARAGRAPHS if is_html and _HAS_LINES.search(text) else Newlines.BREAKS

        def find_row(address: str) -> str | None:
            return self.ids.get(_link_key(address, article.base)) if article.base and address[:1] != "#" else None

        converter = Converter(self.reading.findings, article.place, find_row, newlines, article.images)
        return converter.convert(text if is_html else escape(text))


def _link_key(address: str, base: str = "") -> str:
    parts = addresses.split(address, base)
    return f"{(parts.hostname or '').removeprefix('www.')}/{addresses.path_of(address, base)}?{parts.query}"


def _cell(row: Row, index: int) -> object:
    return row[index] if index < len(row) else ""


def _clean(cell: object, grid: Grid, reading: Reading) -> object:
    if not isinstance(cell, str):
        return cell
    return text_files.checked(cell.replace("\r\n", "\n").replace("\r", "\n"), grid.charset, reading.findings)
