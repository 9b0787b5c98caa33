"""Follows the table's stream: publication events, webhooks, and the results of dropped imports."""

from typing import Any

from copydesk import cold_start
from copydesk.services.notifications import notifying
from copydesk.storage import stream
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> None:
    """A failure fails the whole batch, so that no later change of a document can overtake an earlier one."""
    cold_start.end()
    records = event["Records"]
    changes = list(filter(None, map(stream.transition_in, records)))
    jobs = list(filter(None, map(stream.job_finished_in, records)))
    media = list(filter(None, map(stream.media_change_in, records)))
    notifying.announce(changes, jobs, media)
    logger.info("changes", records=len(records), documents=len(changes), jobs=len(jobs), media=len(media))
