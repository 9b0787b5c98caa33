"""Ends the job of each import message that was dead-lettered."""

from typing import Any

from copydesk import sqs_batches
from copydesk.domain.json_values import JsonObject
from copydesk.services.imports import ending
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> object:
    return sqs_batches.process(event, _fail_job)


def _fail_job(message: JsonObject) -> None:
    logger.warning("dead letter", project=message["project"], job=message["job"], lane=message["lane"])
    ending.give_up(message["project"], message["job"], ending.FAILED_TOO_OFTEN)
