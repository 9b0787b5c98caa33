"""An asset's address is stored as a path. Here it gets the API's present address in front, wherever it stands."""

from urllib.parse import quote

from copydesk.http.requests import Request
from copydesk.http.responses import Reply


def with_asset_addresses(request: Request, reply: Reply) -> Reply:
    """It works on the JSON's text, which reaches rendered HTML too, and costs a reply without assets one search."""
    if not hasattr(request, "caller") or reply.headers.get("Content-Type") != "application/json":
        return reply
    library, body = request.project.library, reply.body
    if isinstance(body, str) and library.path in body:
        reply.body = library.addressed(body, _base_url(request))
    elif isinstance(body, bytes) and library.path.encode() in body:
        reply.body = library.addressed(body.decode(), _base_url(request)).encode()
    return reply


def _base_url(request: Request) -> str:
    """It comes from the client's Host header, so it must not be able to end a JSON string or an HTML attribute."""
    return quote(request.base_url, safe=":/[]%")
