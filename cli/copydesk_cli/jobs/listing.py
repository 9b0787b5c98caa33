"""Finding jobs, and summing up those of a run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from itertools import islice
from typing import Any

from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk_cli.api import DOCUMENTS, Api, Refused
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import retries

ROUTE = f"{DOCUMENTS}/import/jobs"


def newest_first(api: Api, *, system: str | None = None, run: str | None = None) -> Iterator[JsonObject]:
    filters = without_nulls({"systemName": system, "run": run})
    page = retries.get(api, ROUTE, **filters)
    yield from page["results"]
    while "cursor" in page:
        page = retries.get(api, ROUTE, **filters, after=page["cursor"])
        yield from page["results"]


def named(api: Api, run_or_job: str) -> tuple[list[JsonObject], bool]:
    """The jobs that a name stands for, newest first, and whether it is a run's."""
    try:
        if of_run := list(newest_first(api, run=run_or_job)):
            return of_run, True
        # A job's id has only letters and digits. As a part of an address, `.` would name the list.
        if run_or_job.isalnum():
            return [retries.get(api, f"{ROUTE}/{run_or_job}")], False
    except Refused as error:
        if error.response.status_code not in {HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND}:
            raise
    raise CliError(f'There is no run or job "{run_or_job}": `copydesk jobs` lists them')


def latest(api: Api, system: str | None, run: str | None, limit: int) -> JsonObject:
    """The report that --json prints. A run counts as one towards the limit, and is summed up whole."""
    if run:
        jobs = list(newest_first(api, system=system, run=run))
        return {"runs": [_run(jobs)] if jobs else [], "jobs": jobs}
    runs, jobs = [], []
    for newest in islice(_one_of_each_run(newest_first(api, system=system)), limit):
        jobs += (group := list(newest_first(api, system=system, run=newest["run"])) if newest["run"] else [newest])
        runs += [_run(group)] if newest["run"] else []
    return {"runs": runs, "jobs": jobs}


def added_up(overviews: Sequence[JsonObject]) -> JsonObject:
    details: Counter[str] = Counter()
    for overview in overviews:
        details.update(overview["details"])
    return {"total": sum(overview["total"] for overview in overviews), "details": dict(details)}


def _one_of_each_run(jobs: Iterator[JsonObject]) -> Iterator[JsonObject]:
    seen = set()
    for job in jobs:
        if job["run"] is None or job["run"] not in seen:
            seen.add(job["run"])
            yield job


def _run(jobs: Sequence[JsonObject]) -> dict[str, Any]:
    states = {job["state"] for job in jobs}
    return {
        "run": jobs[0]["run"],
        "state": next(state for state in ("started", "failed", "success") if state in states),
        "systemName": ", ".join(sorted({job["systemName"] for job in jobs})),
        "dryRun": all(job.get("dryRun") for job in jobs),
        "cancelled": any(job.get("cancelled") for job in jobs),
        "startedAt": jobs[-1]["startedAt"],
        "jobs": len(jobs),
        "overview": added_up([job["overview"] for job in jobs]),
    }
