"""Answering with a file's bytes."""

import gzip
from http import HTTPStatus

from copydesk.domain import limits
from copydesk.domain.files.metadata import FILENAME
from copydesk.domain.files.records import Version
from copydesk.domain.files.utf8 import Utf8Check
from copydesk.http.requests import Request
from copydesk.http.responses import Headers, Reply, empty_reply, json_reply, reply
from copydesk.services.files import contents, metadata
from copydesk.storage.files import objects, types
from copydesk.storage.files.content_items import ContentItem
from files_api.dispositions import attachment
from files_api.ranges import wanted_bytes

OCTET_STREAM = "application/octet-stream"
_REDIRECT_SECONDS = 300
# Higher levels take several times as long, for a few percent.
_GZIP_LEVEL = 4


def download_version(request: Request, version: Version, headers: Headers | None = None) -> Reply:
    """With its type's mimetype, and its file's name."""
    project, file = request.project.name, version.file
    mimetype = types.get(project).with_id(file.type_id).mimetype
    filename = metadata.read(metadata.Owner.of_file(file)).get(FILENAME)
    return download(request, version.sha, contents.of_version(project, version.sha), mimetype, headers, filename)


def download(
    request: Request,
    sha: str,
    content: ContentItem,
    mimetype: str,
    headers: Headers | None = None,
    filename: str | None = None,
) -> Reply:
    span = wanted_bytes(request, sha, content.size)
    is_inline = (content.size if span is None else len(span)) <= limits.RESPONSE_BYTES
    may_gzip = is_inline and span is None and request.accepts_gzip
    # The gzipped form is other bytes, so its tag is weak.
    tag = f'W/"{sha}"' if may_gzip else f'"{sha}"'
    common = {**(headers or {}), "ETag": tag, "Vary": "Accept-Encoding", "Accept-Ranges": "bytes"}
    if request.has_cached(sha):
        return empty_reply(HTTPStatus.NOT_MODIFIED, common)
    content_type, disposition = _with_charset(mimetype, is_utf8=content.is_utf8), attachment(filename)
    if not is_inline:
        # The client repeats its `Range` to S3.
        url = objects.download_url(content.object_key, content_type, disposition, _REDIRECT_SECONDS)
        return empty_reply(HTTPStatus.TEMPORARY_REDIRECT, common | {"Location": url, "Cache-Control": "no-store"})
    common["Content-Disposition"] = disposition
    if span is not None:
        return _part(content, span, content_type, common)
    body = contents.read(content)
    if content.is_utf8 is None:
        content_type = _with_charset(mimetype, is_utf8=Utf8Check().add(body).is_valid)
    # Random bytes grow a little.
    if may_gzip and len(gzipped := gzip.compress(body, _GZIP_LEVEL, mtime=0)) <= limits.RESPONSE_BYTES:
        body, common["Content-Encoding"] = gzipped, "gzip"
    return reply(body, content_type, headers=common)


def _part(content: ContentItem, span: range, content_type: str, headers: Headers) -> Reply:
    if not span:
        status = HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE
        error = {"code": status.value, "message": f"The range is outside the file, which has {content.size} bytes"}
        return json_reply(error, status, {"Content-Range": f"bytes */{content.size}"})
    place = {"Content-Range": f"bytes {span[0]}-{span[-1]}/{content.size}"}
    return reply(contents.read(content, span), content_type, HTTPStatus.PARTIAL_CONTENT, {**headers, **place})


def _with_charset(mimetype: str, *, is_utf8: bool | None) -> str:
    """Without one, many clients read text as Latin-1. JSON and XML need none."""
    lacks_one = mimetype.lower().startswith("text/") and "charset" not in mimetype.lower()
    return f"{mimetype}; charset=utf-8" if is_utf8 and lacks_one else mimetype
