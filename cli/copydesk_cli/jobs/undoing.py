"""Undoing a job, or a whole run."""

from functools import partial

from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import Api
from copydesk_cli.errors import CliError
from copydesk_cli.jobs import listing, status
from copydesk_cli.transfer import retries
from copydesk_cli.transfer.progress import progress_bar


def undo(api: Api, run_or_job: str, *, dry_run: bool) -> JsonObject:
    """Returns the report that --json prints."""
    jobs, is_run = listing.named(api, run_or_job)
    if is_run and any(job["state"] == "started" for job in jobs):
        raise CliError("The run is still going: wait for it, or stop it with `copydesk jobs cancel`")
    body = {"dryRun": dry_run, "wholeRun": is_run}
    ended = []
    for job in _newest_of_each_system(jobs):
        undo_id = retries.retrying(partial(api.json, "POST", f"{listing.ROUTE}/{job['id']}/undo", json=body))["id"]
        with progress_bar("Checking" if dry_run else "Undoing", None) as show_progress:
            ended.append(status.wait_for(api, undo_id, show_progress, limit=0))
        if ended[-1]["state"] != "success":
            raise CliError(f"{ended[-1].get('reason', 'The undo was lost')}. It is safe to run this again")
    return {
        "dryRun": dry_run,
        "overview": listing.added_up([one["overview"] for one in ended]),
        "skipped": _documents_in("skipped", api, ended),
        "failures": _documents_in("failed", api, ended),
        "jobs": [one["id"] for one in ended],
    }


def _newest_of_each_system(jobs: list[JsonObject]) -> list[JsonObject]:
    """If none can be undone, the API gets to say why."""
    newest: dict[str, JsonObject] = {}
    for job in jobs:
        if job["kind"] in {"documents", "drop"} and not job.get("dryRun"):
            newest.setdefault(job["systemName"], job)
    return list(newest.values()) or jobs[:1]


def _documents_in(state: str, api: Api, undos: list[JsonObject]) -> list[JsonObject]:
    logs = (log for undo in undos for log in status.logs(api, undo["id"], state=state))
    return [{"id": log.get("external_id"), "reason": log["reason"]} for log in logs]
