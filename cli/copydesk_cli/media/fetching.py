"""Having the stack download files into the media library."""

import time
from collections.abc import Callable, Mapping, Sequence

from copydesk.domain.json_values import JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.media.results import Result
from copydesk_cli.transfer import retries
from copydesk_cli.transfer.progress import progress_bar

# With the longest addresses, still within a request's size. One job runs at a time, so little outlives an interruption.
_JOB_ITEMS = 400
_FIRST_POLL_SECONDS = 0.1
_LONGEST_POLL_SECONDS = 1.0
_STATES = {"success": "created", "skipped": "unchanged", "failed": "failed"}


def fetch_addresses(api: Api, system: str, urls: Mapping[str, str], kind: str = "image") -> list[Result]:
    """Takes addresses by external id, and returns a result for each, in order. `kind` is image, video or file."""
    items = [{"id": external_id, "url": url} for external_id, url in urls.items()]
    results: list[Result] = []
    with progress_bar("Fetching media", len(items)) as show_progress:
        for start in range(0, len(items), _JOB_ITEMS):
            batch = items[start : start + _JOB_ITEMS]
            results.extend(_run_job(api, system, kind, batch, lambda done: show_progress(len(results) + done)))
    return results


def _run_job(
    api: Api, system: str, kind: str, items: Sequence[JsonObject], show_progress: Callable[[int], None]
) -> list[Result]:
    route, body = f"{DOCUMENTS}/import/{kind}s", dump_json({"systemName": system, f"{kind}s": items})
    job_id = retries.retrying(lambda: api.json("POST", route, content=body))["id"]
    pause = _FIRST_POLL_SECONDS
    while (status := retries.get(api, f"{route}/status", id=job_id))["state"] == "started":
        show_progress(sum(status["overview"]["details"].values()))
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_POLL_SECONDS)
    show_progress(len(items))

    logs = status.get(f"{kind}s", [])
    # A job that was cancelled has logs for only some of its items.
    if len(logs) < len(items):
        unlogged = {"state": "failed", "reason": status.get("reason") or "The job ended without this file"}
        by_id = {log.get("externalId"): log for log in logs}
        logs = [by_id.get(item["id"], unlogged) for item in items]
    return [_result(item["id"], log, log.get(kind, {})) for item, log in zip(items, logs, strict=True)]


def _result(external_id: str, log: JsonObject, shown: JsonObject) -> Result:
    reason = log["reason"] if log["state"] == "failed" else None
    return Result(
        external_id, _STATES[log["state"]], reason, log.get("mediaId"), shown.get("url"), shown.get("mimeType")
    )
