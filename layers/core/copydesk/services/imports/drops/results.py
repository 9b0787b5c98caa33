"""The result object of a drop. A key has one, which always comes to tell of the newest drop."""

import json

from copydesk import clock
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.storage import transactions
from copydesk.storage.imports import drop_objects, drops
from copydesk.storage.imports.jobs import JobItem


def write_job_result(job: JobItem) -> None:
    """For a finished job with a `result_key`. Safe to repeat."""
    result = {
        "state": job.state,
        "reason": job.failure,
        "id": job.job_id,
        "overview": job.overview,
        "warnings": job.warnings,
        "dryRun": job.dry_run or None,
    }
    write(job.result_key, job.job_id, without_nulls(result))


def write(result_key: str, drop_id: str, result: JsonObject) -> None:
    """Records how a drop ended, unless its key has been dropped again since."""
    item = drops.get(result_key)
    if item and item.drop_id == drop_id:
        transactions.try_commit(drops.record_result(item, result))
    publish(result_key)


def publish(result_key: str) -> None:
    """Copies the recorded result to the bucket.

    A slow put can land on top of a newer drop's. So each writer looks again afterwards, and mends what it has done.
    """
    written = None
    tries = clock.Tries("write a drop's result")
    while tries.another():
        item = drops.get(result_key)
        if item is None or item.result is None:
            return
        body = json.dumps(item.result | {"source": item.source}, indent=2, ensure_ascii=False) + "\n"
        if body == written:
            return
        drop_objects.put_result(result_key, body.encode(errors="backslashreplace"))
        written = body
