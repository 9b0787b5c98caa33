"""Pieces of a version: by characters or lines, by XPath, or by segments."""

import gzip
from collections.abc import Callable
from urllib.parse import unquote_plus

from copydesk.domain.files.records import Version
from copydesk.domain.files.views import text
from copydesk.domain.files.views.spans import Span
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import ANY, TEXT, described, list_of, record, response
from copydesk.services.files import finding
from copydesk.services.files.views import viewing
from files_api.schemas import PATH_PARAMETERS
from files_api.shapes import uuid_in_url

_GZIP_LEVEL = 4
_POSITION = described(TEXT | {"pattern": "^([0-9]+|full)$"}, "Counts from 0. `full` is the first, or the last.")
_POSITIONS = dict.fromkeys(("start", "end", "startLine", "endLine", "startChar", "endChar"), _POSITION)

routes = Routes("/view/versions/<versionId>", "File views", PATH_PARAMETERS | _POSITIONS)

_TEXT = {200: response("The text.", TEXT, media_type="text/plain")}
_NODES = {200: response("The markup of each node.", list_of(TEXT))}
_SEGMENTS = {200: response("The segments.", list_of(TEXT))}
_CUT_FILE = record({"_ordered_segments": list_of(TEXT), "_anchors": list_of(ANY)}, {"resource_id": ANY})
_REGION = {200: response("The file, cut to the region.", record({"region": TEXT, "segments": _CUT_FILE}))}


@routes.add("GET", "/text/chars/<start>/<end>", Scope.DRAFTS_READ, responses=_TEXT)
def view_characters(request: Request) -> Reply:
    """Read a text's characters from `start` to `end`, both included. They are UTF-16 code units."""
    span = _span(request, "start", "end")
    return _text_reply(request, lambda read: text.chars(read, span))


@routes.add("GET", "/text/lines/<start>/<end>", Scope.DRAFTS_READ, responses=_TEXT)
def view_lines(request: Request) -> Reply:
    """Read a text's lines from `start` to `end`, both included."""
    span = _span(request, "start", "end")
    return _text_reply(request, lambda read: text.lines(read, span))


@routes.add("GET", "/text/range/<startLine>/<startChar>/<endLine>/<endChar>", Scope.DRAFTS_READ, responses=_TEXT)
def view_range(request: Request) -> Reply:
    """Read a text from a character of one line to a character of another."""
    lines, characters = _span(request, "startLine", "endLine"), _span(request, "startChar", "endChar")
    return _text_reply(request, lambda read: text.line_range(read, lines, characters))


@routes.add("GET", "/xml/xpath/<expression>", Scope.DRAFTS_READ, responses=_NODES)
def view_xpath(request: Request) -> Reply:
    """Read the nodes that an XPath 1.0 expression selects. Percent-encode the expression, slashes included."""
    return _json_reply(viewing.xpath(_version(request), _expression(request), None))


@routes.add("GET", "/xml/xpath/<prefix>/<expression>", Scope.DRAFTS_READ, responses=_NODES)
def view_xpath_with_prefix(request: Request) -> Reply:
    """Read the nodes that an XPath 1.0 expression selects, with `prefix` bound to the default namespace."""
    return _json_reply(viewing.xpath(_version(request), _expression(request), request.params["prefix"]))


@routes.add("GET", "/segments/index/<start>/<end>", Scope.DRAFTS_READ, responses=_SEGMENTS)
def view_segments(request: Request) -> Reply:
    """Read a segmented text's segments from `start` to `end`, both included."""
    span = _span(request, "start", "end")
    return _json_reply(viewing.segments_by_index(_version(request), span, Span()))


@routes.add("GET", "/segments/index/<start>/<startChar>/<end>/<endChar>", Scope.DRAFTS_READ, responses=_SEGMENTS)
def view_segment_range(request: Request) -> Reply:
    """Read a segmented text from a character of one segment to a character of another."""
    span, characters = _span(request, "start", "end"), _span(request, "startChar", "endChar")
    return _json_reply(viewing.segments_by_index(_version(request), span, characters))


@routes.add("GET", "/segments/anchor/<region>", Scope.DRAFTS_READ, responses=_REGION)
def view_region(request: Request) -> Reply:
    """Read a segmented text by `startAnchor,endAnchor` or `startAnchor,startChar,endAnchor,endChar`."""
    return _json_reply(viewing.segments_by_anchor(_version(request), request.params["region"]))


def _version(request: Request) -> Version:
    return finding.version(request.project.name, uuid_in_url(request.params["versionId"]))


def _span(request: Request, start: str, end: str) -> Span:
    return Span.parse(request.params[start], request.params[end])


def _expression(request: Request) -> str:
    """Taken from the path as it was sent, where `+` is a space and `%2B` a plus sign."""
    return unquote_plus(request.path.rstrip("/").rpartition("/")[2])


def _text_reply(request: Request, view: Callable[[text.Read], str]) -> Reply:
    body = viewing.of_text(_version(request), view)
    headers = {"Content-Disposition": "attachment;", "Vary": "Accept-Encoding"}
    # However short it is, as in TextRepo. The router gzips only longer replies.
    if request.accepts_gzip:
        body = gzip.compress(body, _GZIP_LEVEL, mtime=0)
        headers["Content-Encoding"] = "gzip"
    return reply(body, "text/plain; charset=utf-8", headers=headers)


def _json_reply(body: bytes) -> Reply:
    return reply(body, "application/json")
