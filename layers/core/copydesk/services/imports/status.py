"""How a job is doing, and what became of each entry."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from copydesk.domain import limits
from copydesk.domain.errors import shorten
from copydesk.domain.imports.logs import FOLLOWS
from copydesk.domain.imports.outcomes import State
from copydesk.domain.json_values import JsonObject, dump_json, with_key, without_nulls
from copydesk.domain.shapes import QueryShape
from copydesk.services.imports import ending
from copydesk.services.projects.projects import Project
from copydesk.storage.imports import jobs, log_items
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import lanes_of

_PAGE_BYTES = limits.RESPONSE_BYTES - 100_000


class StatusQuery(QueryShape):
    id: Annotated[str, Field(min_length=1)]
    state: State | None = Field(default=None, description="Only the logs in this state.")
    after: Annotated[str, Field(pattern=r"^[0-9]{1,8}-[0-9]{1,12}$")] = Field(
        default="0-0", description="The `cursor` of the page before."
    )
    limit: Annotated[int, Field(ge=0)] = Field(default=limits.LOGS_PER_PAGE, description="0 leaves the logs out.")


def status(project: Project, query: StatusQuery) -> JsonObject:
    job = jobs.get(project.name, query.id)
    if job is None or job.media_kind:
        return {"finished": False, "state": "lost", "id": f'no import job found for id "{shorten(query.id, 500)}"'}
    overview = job.overview or ending.overview(job, lanes_of(job).values())
    summary = {
        "finished": job.is_finished,
        "state": job.state,
        "id": job.job_id,
        "startedAt": job.created_at,
        "finishedAt": job.finished_at,
        "dryRun": job.dry_run or None,
        "run": job.run,
        "cancelled": job.cancelled,
        "reason": job.failure if job.is_finished else None,
        "warnings": job.warnings,
        "overview": overview,
    }
    # While lanes run at their own pace the logs have gaps, which a cursor would jump. So one must ask for them.
    return without_nulls(summary | _page(project, job, query, overview) if job.is_finished or query.state else summary)


def _page(project: Project, job: JobItem, query: StatusQuery, overview: JsonObject) -> JsonObject:
    logs: list[JsonObject] = []
    size, cursor = 0, query.after
    if query.limit == 0 or (query.state and not overview["details"].get(query.state)):
        return {"logs": logs}
    shared = {"system_name": job.system_name, "project_id": project.id, "channel_id": project.id}
    for segment, stored in _logs(job, query):
        log = with_key(stored, FOLLOWS, None) | shared
        size += len(dump_json(log)) + 1
        if len(logs) == min(query.limit, limits.LOGS_PER_PAGE) or size > _PAGE_BYTES:
            return {"logs": logs, "cursor": cursor}
        logs.append(log)
        cursor = f"{segment}-{log['id']}"
    return {"logs": logs}


def _logs(job: JobItem, query: StatusQuery) -> Iterator[tuple[int, JsonObject]]:
    """Each log after the query's cursor, in entry order, with the number of its segment."""
    first_segment, last_seen = map(int, query.after.split("-"))
    for segment, logs in log_items.by_segment(job, first_segment, query.state):
        yield from ((segment, log) for log in logs if log["id"] > last_seen)
