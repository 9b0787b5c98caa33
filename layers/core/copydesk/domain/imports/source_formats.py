"""Naming the archives that only the command line reads, so that a drop of one is told what to do."""

import re

from copydesk.domain.errors import Invalid

_WORDPRESS, _HTML, _MARKDOWN = "a WordPress export", "XML or HTML", "Markdown"
_CSV, _TSV = "a CSV spreadsheet", "a TSV spreadsheet"
_EXCEL, _ODS = "an Excel spreadsheet", "an OpenDocument spreadsheet"

_BY_EXTENSION = {
    "xml": "XML, such as a WordPress export",
    "wxr": _WORDPRESS,
    "csv": _CSV,
    "tsv": _TSV,
    "ods": _ODS,
    **dict.fromkeys(("xlsx", "xlsm", "xls"), _EXCEL),
    **dict.fromkeys(("md", "markdown"), _MARKDOWN),
    **dict.fromkeys(("html", "htm"), "HTML"),
}
# The patterns are compiled when they are first needed, which for a file of entries is never.
_WORKBOOKS = {
    _ODS: rb"PK\x03\x04.*opendocument\.spreadsheet",
    f"{_EXCEL} (xlsx) or another Office document": rb"PK\x03\x04.{26}(\[Content_Types\]|_rels/|docProps/|xl/)",
    f"{_EXCEL} (xls) or another Office document": rb"\xd0\xcf\x11\xe0",
}
_MARKUP = {_WORDPRESS: rb"<.*?(xmlns:wp=|<wp:wxr_version)", _HTML: rb"(?i)<(\?xml|!doctype|html)"}
_TEXTS = {
    _MARKDOWN: rb"(---|\+\+\+)\s*\n|#{1,6} ",
    _TSV: rb"([^\n]*\n){0,5}?([^\n\t]*+\t[^\n]*+\n){2}",
    _CSV: rb"([^\n]*\n){0,5}?([^\n,;]*+[,;][^\n]*+(\n|\Z)){2}",
}
_JSON_LINE = rb'(?m)^[ \t]*+\[?[ \t]*+\{\s*+"'


def refuse_by_name(filename: str) -> None:
    stem, _, extension = filename.lower().removesuffix(".gz").rpartition(".")
    if stem and extension in _BY_EXTENSION:
        raise Invalid(reason(_BY_EXTENSION[extension], "its name"))


def workbook_in(head: bytes) -> str | None:
    return _first_match(_WORKBOOKS, head) if head.startswith((b"PK", b"\xd0")) else None


def text_format_in(head: bytes) -> str | None:
    """For text that doesn't start as JSON. Lines of entries may still follow a title or a log's lines."""
    return _first_match(_MARKUP if re.search(_JSON_LINE, head) else _MARKUP | _TEXTS, head)


def reason(kind: str, evidence: str = "its first bytes") -> str:
    return (
        f"The file is {kind}, going by {evidence}, and not JSON entries. Make entries of it with "
        "`copydesk convert SOURCE OUT.jsonl`, or import it with `copydesk import SOURCE`"
    )


def _first_match(patterns: dict[str, bytes], head: bytes) -> str | None:
    return next((kind for kind, pattern in patterns.items() if re.match(pattern, head, re.DOTALL)), None)
