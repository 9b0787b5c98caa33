"""Downloads the files of media jobs, a lane at a time."""

from typing import Any

from copydesk import sqs_batches
from copydesk.services.media import lanes
from copydesk.storage.media.job_lanes import Turn


def handle(event: dict[str, Any], _context: Any) -> object:
    return sqs_batches.process(event, lambda body: lanes.work(Turn(**body)))
