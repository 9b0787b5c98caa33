"""How a file arranges its entries. This goes by what is in it, as names lie."""

import re
from dataclasses import dataclass, field
from enum import StrEnum

from copydesk.domain.errors import Invalid
from copydesk.domain.imports import source_formats
from copydesk.domain.json_values import Json, JsonObject, parse_json
from copydesk.entry_files import charsets
from copydesk.entry_files.cursor import MOST_BYTES, Cursor, Span
from copydesk.entry_files.errors import Unreadable

HEAD_BYTES = 256 * 1024
# An array's first line doesn't end like this with an object on the next. A broken first line of JSON Lines may.
_LINE_IN_BRACKETS = re.compile(rb"\[[^\n]*[^\s,\[][ \t\r]*\n\s*\{")
_PRETTY_OBJECT = re.compile(rb'\{[ \t\r]*\n\s*"')
# Such as "[INFO] Export started".
_LOG_LINE = re.compile(rb"\[\w[^\n{\]]*+\]")
_FIRST_JSON_LINE = re.compile(rb"^[ \t]*(?!%b)([\[{].*)" % _LOG_LINE.pattern, re.MULTILINE)
_ENTRY_KEYS = {"id", "checksum"}


class Layout(StrEnum):
    LINES = "lines"
    # Entries, or arrays of entries, one after the other and each over any number of lines.
    VALUES = "values"
    REQUEST = "request"


@dataclass(frozen=True)
class Outline:
    layout: Layout
    # Where the entries start.
    offset: int
    line: int
    # A request's other keys, not yet parsed.
    envelope: dict[str, Span] = field(default_factory=dict)


def outline(cursor: Cursor) -> Outline:
    """Reads a request to its end, since `systemName` or `dryRun` may stand there. Of other files, reads the start."""
    symbol = cursor.next_symbol()
    offset, line, head = cursor.offset, cursor.line, cursor.peek(HEAD_BYTES)
    is_json = symbol in {b"[", b"{"} and not _LOG_LINE.match(head)
    if is_json and symbol == b"[" and not _LINE_IN_BRACKETS.match(head):
        return Outline(Layout.VALUES, offset, line)
    if not is_json and (kind := source_formats.text_format_in(head)):
        raise Unreadable(source_formats.reason(kind))
    if not is_json and _opens_later(head):
        raise cursor.unexpected('"{" or "["')
    if symbol != b"{":
        return Outline(Layout.LINES, offset, line)

    members: dict[str, Span] = {}
    try:
        _read_members(cursor, members)
    except Unreadable:
        # Read as lines, a broken request could have entries imported without its systemName or dryRun.
        if _is_request(members) or b'"documents"' in head.partition(b'"checksum"')[0]:
            raise
        return Outline(Layout.VALUES if _PRETTY_OBJECT.match(head) else Layout.LINES, offset, line)
    if _is_request(members):
        return _request(cursor, members)
    # JSON Lines has its first entry on one line. Others may follow on that line, as long as it soon ends.
    is_lines = cursor.line == line and (b"\n" in head or cursor.next_symbol() != b"{" or cursor.line != line)
    return Outline(Layout.LINES if is_lines else Layout.VALUES, offset, line)


def parse_envelope(envelope: dict[str, Span]) -> JsonObject:
    return {key: _parse(span) for key, span in envelope.items()}


def _opens_later(head: bytes) -> bool:
    """Whether a comment or the like stands before JSON that is not JSON Lines."""
    first = _FIRST_JSON_LINE.search(head)
    return first is not None and first[1].rstrip().endswith((b"[", b"{", b"},", b"}]"))


def _read_members(cursor: Cursor, members: dict[str, Span]) -> None:
    """Fills `members` as it goes, so that a key is known even if its value never ends."""
    cursor.skip()
    kept = 0
    while cursor.next_symbol() != b"}":
        if cursor.peek() != b'"':
            raise cursor.unexpected("a key in double quotes")
        name = cursor.take_value()
        key = _parse(name)
        cursor.expect(b":", '":"')
        is_array = cursor.next_symbol() == b"["
        if key == "documents" and key in members:
            raise Unreadable(f'"documents" comes a second time at line {cursor.line}')
        members[key] = Span(b"", cursor.offset, 0, cursor.line)
        value = cursor.take_value()
        if key == "documents" and is_array:
            value = value._replace(data=b"[]")
        kept += name.size + (len(value.data) if value.data else value.size)
        if kept > MOST_BYTES:
            raise Unreadable(f'The keys besides "documents" have more than {MOST_BYTES} bytes by line {cursor.line}')
        members[key] = value
        if cursor.next_symbol() != b"}":
            cursor.expect(b",", '"," or "}"')
    cursor.skip()


def _is_request(members: dict[str, Span]) -> bool:
    # A first line that says how many documents follow is only a header.
    if "documents" not in members or (members["documents"].data or b"").isdigit():
        return False
    return "systemName" in members or not members.keys() >= _ENTRY_KEYS


def _request(cursor: Cursor, members: dict[str, Span]) -> Outline:
    documents = members.pop("documents")
    if documents.data != b"[]":
        raise Unreadable(f'"documents" at line {documents.line} must be an array')
    if cursor.next_symbol():
        raise Unreadable(f"A file holds one request at most, and this one goes on at line {cursor.line}")
    return Outline(Layout.REQUEST, documents.offset, documents.line, members)


def _parse(span: Span) -> Json:
    try:
        return parse_json(charsets.decode_alone(span), first_line=span.line)
    except Invalid as error:
        raise Unreadable(str(error)) from None
