"""Runs once a minute, and for each reminder in the timer queue."""

from typing import Any

from copydesk import cold_start, sqs_batches
from copydesk.services import scheduler
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> object:
    cold_start.end()
    if "Records" not in event:
        scheduler.tick()
        logger.info("tick")
        return None
    logger.info("reminders", count=len(event["Records"]))
    return sqs_batches.process(event, scheduler.wake)
