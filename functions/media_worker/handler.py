"""Downloads the files of media jobs, a lane at a time."""

from typing import Any

from copydesk import cold_start, sqs_batches
from copydesk.services.media import lanes
from copydesk.storage.media.job_lanes import Turn


def handle(event: dict[str, Any], _context: Any) -> object:
    cold_start.end()
    return sqs_batches.process(event, lambda body: lanes.work(Turn(**body)))
