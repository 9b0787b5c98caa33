"""Starting a job that imports media by address, and telling how it is doing.

It is an import job like any other, with lanes and logs, so it is listed, cancelled and ended in the same way.
"""

import secrets
from typing import Annotated

from pydantic import Field

from copydesk import clock
from copydesk.domain import limits
from copydesk.domain.errors import shorten
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import JsonObject, dump_json, with_key, without_nulls
from copydesk.domain.media.item_states import ItemState
from copydesk.domain.media.jobs import MediaImport
from copydesk.domain.media.kinds import Kind
from copydesk.domain.shapes import QueryShape
from copydesk.services.imports import ending, starting
from copydesk.storage import transactions
from copydesk.storage.imports import jobs, lane_items, log_items
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.media import job_lanes

# Leaves room for the API's address, which is put before each asset's path.
_PAGE_BYTES = limits.RESPONSE_BYTES * 3 // 4


class MediaStatusQuery(QueryShape):
    id: Annotated[str, Field(min_length=1)]
    state: ItemState | None = Field(default=None, description="Only the logs in this state.")
    after: Annotated[int, Field(ge=0)] = Field(default=0, description="The `cursor` of the page before.")


def start(project: str, request: MediaImport) -> str:
    """Returns the job's id once its items are in S3 and its messages in the queue."""
    now = clock.now()
    check_at = plus_seconds(now, ending.FIRST_CHECK_SECONDS)
    job = jobs.new(project, secrets.token_hex(10), request, job_lanes.LANES, now, check_at)
    job.media_kind, job.sealed = request.KIND.plural, True
    job_lanes.store(job, request.items)
    # Before the messages, so that the scheduler sends them if this request doesn't get to.
    transactions.commit(*starting.creation(job))
    job_lanes.send_turns(job, (lane for lane, total in enumerate(job.totals) if total), "start")
    if not request.items:
        ending.finish_if_done(job)
    return job.job_id


def status(project: str, kind: Kind, query: MediaStatusQuery) -> JsonObject:
    job = jobs.get(project, query.id)
    if job is None or job.media_kind != kind.plural:
        return {"finished": False, "state": "lost", "id": f'no import job found for id "{shorten(query.id, 500)}"'}
    summary = {
        "finished": job.is_finished,
        "state": job.state,
        "id": job.job_id,
        "startedAt": job.created_at,
        "finishedAt": job.finished_at,
        "reason": job.failure,
        "overview": job.overview or ending.overview(job, lane_items.lanes_of(job).values()),
    }
    return without_nulls(summary | _page(job, query) if job.is_finished or query.state else summary)


def _page(job: JobItem, query: MediaStatusQuery) -> JsonObject:
    logs: list[JsonObject] = []
    size, cursor = 0, query.after
    for _, stored in log_items.by_segment(job, 0, query.state):
        for log in (log for log in stored if log["id"] > query.after):
            logs.append(with_key(log, "id", None) | {"systemName": job.system_name})
            size += len(dump_json(logs[-1]))
            if size > _PAGE_BYTES:
                return {job.media_kind: logs[:-1], "cursor": str(cursor)}
            cursor = log["id"]
    return {job.media_kind: logs}
