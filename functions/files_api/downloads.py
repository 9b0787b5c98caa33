"""Answering with a file's bytes."""

import gzip
from http import HTTPStatus

from copydesk.domain import limits
from copydesk.domain.files.records import Version
from copydesk.http.requests import Request
from copydesk.http.responses import Headers, Reply, empty_reply, reply
from copydesk.services.files import contents
from copydesk.storage.files import objects, types
from copydesk.storage.files.content_items import ContentItem

OCTET_STREAM = "application/octet-stream"
_REDIRECT_SECONDS = 300
# Higher levels take several times as long, for a few percent.
_GZIP_LEVEL = 4


def download_version(request: Request, version: Version, headers: Headers | None = None) -> Reply:
    """With its type's mimetype."""
    project = request.project.name
    mimetype = types.get(project).with_id(version.file.type_id).mimetype
    return download(request, version.sha, contents.of_version(project, version.sha), mimetype, headers)


def download(request: Request, sha: str, content: ContentItem, mimetype: str, headers: Headers | None = None) -> Reply:
    is_inline = content.size <= limits.RESPONSE_BYTES
    may_gzip = is_inline and request.accepts_gzip
    # The gzipped form is other bytes, so its tag is weak.
    common = {**(headers or {}), "ETag": f'W/"{sha}"' if may_gzip else f'"{sha}"', "Vary": "Accept-Encoding"}
    if request.has_cached(sha):
        return empty_reply(HTTPStatus.NOT_MODIFIED, common)
    if not is_inline:
        url = objects.download_url(content.object_key, mimetype, _REDIRECT_SECONDS)
        return empty_reply(HTTPStatus.TEMPORARY_REDIRECT, common | {"Location": url, "Cache-Control": "no-store"})
    body = contents.read(content)
    # Random bytes grow a little.
    if may_gzip and len(gzipped := gzip.compress(body, _GZIP_LEVEL, mtime=0)) <= limits.RESPONSE_BYTES:
        body, common["Content-Encoding"] = gzipped, "gzip"
    return reply(body, mimetype, headers=common | {"Content-Disposition": "attachment;"})
