"""The public addresses of the media library's assets: everything under /media."""

from typing import Any

from copydesk.http.router import Router
from documents_api.errors import ERRORS

router = Router("media_server", ERRORS)


def handle(event: dict[str, Any], _context: Any) -> dict[str, Any]:
    return router.handle(event)
