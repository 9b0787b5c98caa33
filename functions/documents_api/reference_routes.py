"""The OpenAPI file, and a page that shows it with nothing from any other host."""

import gzip
import json
from pathlib import Path
from urllib.parse import quote, urlsplit

import aws_lambda_powertools

from copydesk.http.errors import UnknownRoute
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply, reply
from copydesk.http.routes import Routes

_FOLDER = Path(__file__).parent / "reference"
# `make openapi` writes it.
OPENAPI_FILE = _FOLDER / "openapi.json"

_SWAGGER_UI = Path(aws_lambda_powertools.__file__).parent / "event_handler" / "openapi" / "swagger_ui"
_ASSETS = {
    "page.js": (_FOLDER / "page.js", "text/javascript"),
    "swagger-ui.js": (_SWAGGER_UI / "swagger-ui-bundle.min.js", "text/javascript"),
    "swagger-ui.css": (_SWAGGER_UI / "swagger-ui.min.css", "text/css"),
}
# People paste their tokens into this page.
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

routes = Routes("/api", tag=None)


@routes.add("GET", "/openapi.json", responses={})
def get_openapi(request: Request) -> Reply:
    """Read the OpenAPI file, with this stack as its server."""
    return json_reply(json.loads(OPENAPI_FILE.read_bytes()) | {"servers": [{"url": request.base_url}]})


@routes.add("GET", "/docs", responses={})
def get_page(request: Request) -> Reply:
    """Browse the OpenAPI file."""
    root = quote(urlsplit(request.base_url).path, safe="/%")
    page = (_FOLDER / "page.html").read_text(encoding="utf-8").format(root=root)
    return reply(page, "text/html; charset=utf-8", headers={"Content-Security-Policy": _POLICY})


@routes.add("GET", "/docs/<asset>", responses={})
def get_asset(request: Request) -> Reply:
    """Read the page's scripts and styles."""
    if request.params["asset"] not in _ASSETS:
        raise UnknownRoute(request.path)
    path, media_type = _ASSETS[request.params["asset"]]
    body, headers = path.read_bytes(), {"Cache-Control": "public, max-age=86400", "Vary": "Accept-Encoding"}
    if request.accepts_gzip:
        body, headers["Content-Encoding"] = gzip.compress(body, compresslevel=4), "gzip"
    return reply(body, f"{media_type}; charset=utf-8", headers=headers)
