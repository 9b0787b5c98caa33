"""Waiting for a job, and reading its logs."""

import time
from collections.abc import Callable, Iterator

from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.transfer import retries

_ROUTE = f"{DOCUMENTS}/import/documents/status"
_FIRST_POLL_SECONDS = 0.05
_LONGEST_POLL_SECONDS = 1.0


def wait_for(api: Api, job_id: str, show_done: Callable[[int], None], **query: object) -> JsonObject:
    """The status once the job has ended."""
    pause = _FIRST_POLL_SECONDS
    while True:
        status = page(api, job_id, **query)
        if status["finished"] or status["state"] == "lost":
            return status
        show_done(sum(status["overview"]["details"].values()))
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_POLL_SECONDS)


def page(api: Api, job_id: str, **query: object) -> JsonObject:
    status: JsonObject = retries.get(api, _ROUTE, id=job_id, **query)
    return status


def logs(api: Api, job_id: str, first_page: JsonObject | None = None, **query: object) -> Iterator[JsonObject]:
    status = first_page or page(api, job_id, **query)
    yield from status.get("logs", [])
    while "cursor" in status:
        status = page(api, job_id, **query, after=status["cursor"])
        yield from status["logs"]
