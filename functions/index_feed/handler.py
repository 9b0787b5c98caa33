"""Follows the table's stream, and tells the indexer what changed. Apart from the notifier, so neither waits."""

from typing import Any

from copydesk.services.search import requests
from copydesk.storage.search import changes
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> None:
    requests.pass_on(filter(None, map(changes.work_in, event["Records"])))
    logger.info("changes", records=len(event["Records"]))
