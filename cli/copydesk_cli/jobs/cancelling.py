"""Stopping a job, or all the jobs of a run."""

from collections.abc import Iterable
from functools import partial
from http import HTTPStatus

from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import Api, Refused
from copydesk_cli.errors import CliError
from copydesk_cli.jobs import listing
from copydesk_cli.transfer import retries


def cancel(api: Api, run_or_job: str) -> list[JsonObject]:
    """The jobs that were stopped, as they ended."""
    jobs, is_run = listing.named(api, run_or_job)
    cancelled = cancel_jobs(api, [job["id"] for job in jobs if job["state"] == "started"])
    if not cancelled:
        raise CliError(f"The {'run' if is_run else 'job'} {run_or_job} has ended already")
    return cancelled


def cancel_jobs(api: Api, newest_first: Iterable[str]) -> list[JsonObject]:
    """In this order, no job starts work because the one ahead of it was stopped. Those that have ended are left out."""
    cancelled = []
    for job_id in newest_first:
        try:
            cancelled.append(retries.retrying(partial(api.json, "POST", f"{listing.ROUTE}/{job_id}/cancel")))
        except Refused as error:
            if error.response.status_code != HTTPStatus.CONFLICT:
                raise
    return cancelled
