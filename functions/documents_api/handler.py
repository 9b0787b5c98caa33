"""The documents API: everything under /api."""

from typing import Any

from copydesk.domain.api_versions import API_VERSIONS
from copydesk.http.asset_addresses import with_asset_addresses
from copydesk.http.router import Router
from documents_api.errors import ERRORS

router = Router("documents_api", ERRORS, choices={"apiVersion": API_VERSIONS}, finish=with_asset_addresses)


def handle(event: dict[str, Any], _context: Any) -> dict[str, Any]:
    return router.handle(event)
