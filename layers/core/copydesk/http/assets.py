"""Answering with an asset of the media library, in a way that lets none of them run script on the API's origin."""

import re
from http import HTTPStatus
from urllib.parse import quote

from copydesk.domain.media import limits
from copydesk.domain.media.entries import Asset
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.renditions import Rendition
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, reply
from copydesk.http.schemas import BYTES, response
from copydesk.services.media import serving
from copydesk.services.media.serving import Servable

ASSET_RESPONSES = {
    200: response("The bytes.", BYTES, media_type="*/*"),
    304: response("They are as `If-None-Match` has them."),
    307: response("They are too large for an answer, or a range was asked for.", headers={"Location": "In S3."}),
}
_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; sandbox"
# A page could load these as its own script or style, which no sandbox around the file itself prevents.
_ACTIVE_TYPES = re.compile(r"(?:java|ecma|j|live)script|/css$|/xsl")


def asset_reply(request: Request, servable: Servable, rendition: Rendition | None, *, is_public: bool) -> Reply:
    asset = servable.asset
    tag = f"{asset.sha}-{rendition.name}" if rendition else asset.sha
    headers = {
        "Cache-Control": f"{'public' if is_public else 'private'}, max-age={servable.seconds}",
        "Content-Security-Policy": _POLICY,
        "ETag": f'"{tag}"',
    }
    if request.has_cached(tag):
        return empty_reply(HTTPStatus.NOT_MODIFIED, headers)
    content_type = rendition.target.mime_type if rendition else _safe_type(asset)
    if request.method == "HEAD" and rendition is None:
        # An address in S3 is signed for GET, so a redirect would end in 403.
        return empty_reply(HTTPStatus.OK, headers | {"Content-Type": content_type, "Content-Length": str(asset.size)})
    # A player asks for ranges, and Safari plays nothing without them. S3 serves those.
    is_played = asset.kind is Kind.VIDEO and bool(request.header("Range"))
    body = None if is_played else serving.read(servable, rendition)
    if body is not None:
        disposition = _disposition(asset, is_inline=asset.kind is not Kind.FILE)
        return reply(body, content_type, headers=headers | {"Content-Disposition": disposition})
    # S3 sends no policy, so an SVG from there is only for an <img>, where it runs no script.
    disposition = _disposition(asset, is_inline=asset.kind is not Kind.FILE and "svg" not in content_type)
    seconds = limits.VIDEO_LINK_SECONDS if asset.kind is Kind.VIDEO else max(servable.seconds, 1)
    location = serving.link(servable, rendition, content_type, disposition, seconds)
    return empty_reply(HTTPStatus.TEMPORARY_REDIRECT, {"Location": location, "Cache-Control": "no-store"})


def _safe_type(asset: Asset) -> str:
    return "application/octet-stream" if _ACTIVE_TYPES.search(asset.mime_type) else asset.mime_type


def _disposition(asset: Asset, *, is_inline: bool) -> str:
    if is_inline:
        return "inline"
    extension = "." + asset.key.rpartition(".")[2]
    name = asset.filename if "." in asset.filename[-9:] else asset.filename + extension
    return f"attachment; filename*=UTF-8''{quote(name, safe='')}"
