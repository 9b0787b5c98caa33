"""Applies the entries that come down the import queue's lanes."""

from typing import Any

from copydesk import sqs_batches
from copydesk.services.imports import lanes
from copydesk.storage.imports.segments import LaneBatch


def handle(event: dict[str, Any], _context: Any) -> object:
    return sqs_batches.process(event, lambda body: lanes.work(LaneBatch.parse(body)))
