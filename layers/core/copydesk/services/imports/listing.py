"""The list of a project's jobs, of every kind."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, model_validator

from copydesk.domain.errors import NotFound, shorten
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.domain.shapes import QueryShape, RunLabel, SystemName
from copydesk.services.imports import ending
from copydesk.storage.imports import job_listings, jobs, lane_items
from copydesk.storage.imports.jobs import JobItem

_MOST_JOBS = 100
# How many jobs one page looks through for those of a system.
_MOST_EXAMINED = 5000


class JobsQuery(QueryShape):
    system_name: SystemName | None = None
    run: RunLabel | None = None
    after: Annotated[str, Field(pattern=r"^[0-9TZ:.-]{24}_[a-z0-9]{1,64}$")] | None = Field(
        default=None, description="The `cursor` of the page before."
    )
    limit: Annotated[int, Field(ge=1)] = Field(default=_MOST_JOBS, description=f"At most {_MOST_JOBS}.")

    @model_validator(mode="before")
    @classmethod
    def _leave_out_empty(cls, query: JsonObject) -> JsonObject:
        """A form sends `run=` for a field that was not filled in."""
        return {name: value for name, value in query.items() if value != ""}


def list_jobs(project: str, query: JobsQuery) -> JsonObject:
    limit = min(query.limit, _MOST_JOBS)
    job_ids: list[str] = []
    place = cursor = None
    listed = job_listings.newest_first(project, query.run, query.after, 1000 if query.system_name else limit + 1)
    for examined, item in enumerate(listed):
        matches = query.system_name in {None, item.system_name}
        if (matches and len(job_ids) == limit) or examined == _MOST_EXAMINED:
            cursor = place
            break
        job_ids += [item.job_id] if matches else []
        place = item.sk
    return without_nulls({"results": summaries(jobs.get_many(project, job_ids)), "cursor": cursor})


def find(project: str, job_id: str) -> JobItem:
    if job := jobs.get(project, job_id):
        return job
    raise NotFound(f'No import job has the id "{shorten(job_id)}"')


def summaries(of_jobs: Sequence[JobItem]) -> list[JsonObject]:
    lanes = lane_items.lanes_of_each([job for job in of_jobs if not job.overview])
    return [_summary(job, job.overview or ending.overview(job, lanes[job.job_id].values())) for job in of_jobs]


def _summary(job: JobItem, overview: JsonObject) -> JsonObject:
    always = {
        "id": job.job_id,
        "kind": job.media_kind or ("undo" if job.undoes else "drop" if job.checkpoint else "documents"),
        "state": job.state,
        "systemName": job.system_name,
        "run": job.run,
        "startedAt": job.created_at,
        "finishedAt": job.finished_at,
        "overview": overview,
    }
    reason = job.failure if job.is_finished else None
    optional = {"dryRun": job.dry_run or None, "cancelled": job.cancelled, "reason": reason, "undoes": job.undoes}
    return always | without_nulls(optional)
