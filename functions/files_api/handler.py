"""The files API: /, /healthcheck, and everything under /rest, /task, /view and /dashboard."""

from typing import Any

from copydesk.http.router import Router
from files_api.errors import ERRORS

router = Router("files_api", ERRORS)


def handle(event: dict[str, Any], _context: Any) -> dict[str, Any]:
    return router.handle(event)
