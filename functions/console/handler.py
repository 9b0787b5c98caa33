"""The console's static files: everything under /console.

A page load asks for several files at once, and each may start a process. So this imports nothing of the core.
"""

import base64
import gzip
import hashlib
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import Any

STATIC = Path(__file__).parent / "static"
_PAGE = "index.html"
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# A preview's frame inherits this. Only `documents/preview.js` may turn text into markup.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types preview"
)
_HEADERS = {"Content-Security-Policy": _POLICY, "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff"}


def handle(event: dict[str, Any], _context: Any) -> dict[str, Any]:
    name = (event.get("pathParameters") or {}).get("proxy") or ""
    if not name and not event["path"].endswith("/"):
        # Relative, as is every address in the console, so that it holds under any stage or proxy.
        return _response(HTTPStatus.FOUND, {"Location": "./console/"})
    if name not in _files():
        return _response(HTTPStatus.NOT_FOUND, {"Content-Type": "text/plain"}, b"The console has no such file.\n")
    body = _files()[name]
    headers = {
        "Content-Type": f"{_MEDIA_TYPES[Path(name or _PAGE).suffix]}; charset=utf-8",
        "Cache-Control": "public, max-age=31536000, immutable" if name else "no-cache",
        "Vary": "Accept-Encoding",
    }
    if _accepts_gzip(event):
        body, headers["Content-Encoding"] = gzip.compress(body, mtime=0), "gzip"
    return _response(HTTPStatus.OK, headers, b"" if event["httpMethod"] == "HEAD" else body)


@cache
def _files() -> dict[str, bytes]:
    """By their address. All but the page are in a folder that is named after their contents, so browsers keep them."""
    paths = (path for path in sorted(STATIC.rglob("*")) if path.suffix in _MEDIA_TYPES)
    files = {path.relative_to(STATIC).as_posix(): path.read_bytes() for path in paths}
    folder = hashlib.sha256(repr(files).encode()).hexdigest()[:12]
    page = files.pop(_PAGE).replace(b'="./', f'="./{folder}/'.encode())
    return {"": page} | {f"{folder}/{name}": content for name, content in files.items()}


def _accepts_gzip(event: dict[str, Any]) -> bool:
    headers = {name.lower(): value for name, value in (event.get("headers") or {}).items()}
    return "gzip" in headers.get("accept-encoding", "").replace(" ", "").split(",")


def _response(status: HTTPStatus, headers: dict[str, str], body: bytes = b"") -> dict[str, Any]:
    return {
        "statusCode": status.value,
        "multiValueHeaders": {name: [value] for name, value in (_HEADERS | headers).items()},
        "body": base64.b64encode(body).decode(),
        "isBase64Encoded": True,
    }
