"""Serves the two APIs' `search_routes`. They hand those requests on, so that only this function holds the index."""

from typing import Any


def handle(event: dict[str, Any], context: Any) -> dict[str, Any]:
    if event["resource"].startswith("/task/"):
        from files_api import handler as files_api

        return files_api.handle(event, context)
    from documents_api import handler as documents_api

    return documents_api.handle(event, context)
