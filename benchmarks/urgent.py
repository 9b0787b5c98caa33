"""How soon one story is public while another system's archive is being imported, by HTTP or as a drop."""

import time
from collections.abc import Iterator, Sequence
from itertools import islice

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.jobs import cancelling, listing
from copydesk_cli.local.stack import LocalStack

_ARCHIVE = 20_000
_STORIES = 5
_BATCH = 500
# One document is corrected after each so many entries of the archive, to show that its entries keep their order.
_CORRECTION_EVERY = 100
_POLL_SECONDS = 0.02


def measure(options: Options) -> Iterator[Figure]:
    entries, count = options.entries(), options.scaled(_ARCHIVE)
    for how, send in (("by HTTP", _post), ("as a drop", _drop)):
        with LocalStack() as stack, Api(stack.url, stack.token) as api:
            # This starts the functions.
            _seconds_until_public(api, next(entries))
            corrected = next(entries)
            send(stack, api, list(_with_corrections(islice(entries, count), corrected)))
            driver.wait_until(lambda: _done(api) > 0, "the archive's first entries")
            waits = [_seconds_until_public(api, next(entries)) for _ in range(_STORIES)]
            left = count - _done(api)
            yield Figure(f"The slowest of {_STORIES} stories behind {count:,} sent {how}", max(waits), "s", at_most=2)
            yield Figure("  entries that were still waiting after the last", left, "", at_least=count // 2)
            yield Figure(
                "  corrections that were applied out of order", _out_of_order(api, corrected, count), "", at_most=0
            )


def _with_corrections(archive: Iterator[JsonObject], corrected: JsonObject) -> Iterator[JsonObject]:
    for number, entry in enumerate(archive):
        yield entry if number % _CORRECTION_EVERY else corrected | {"checksum": str(number)}


def _post(_stack: LocalStack, api: Api, archive: Sequence[JsonObject]) -> None:
    driver.post_all(api, driver.request_bodies(archive, _BATCH))


def _drop(stack: LocalStack, _api: Api, archive: Sequence[JsonObject]) -> None:
    key = "incoming/default/documents/benchmark/archive.jsonl"
    stack.client("s3").put_object(Bucket=stack.drop_bucket, Key=key, Body=b"\n".join(map(dump_json, archive)))


def _archive_jobs(api: Api) -> list[JsonObject]:
    return list(listing.newest_first(api, system="benchmark"))


def _done(api: Api) -> int:
    return sum(sum(job["overview"]["details"].values()) for job in _archive_jobs(api))


def _seconds_until_public(api: Api, story: JsonObject) -> float:
    started = time.perf_counter()
    job = api.json("POST", f"{DOCUMENTS}/import/documents", json={"systemName": "wire", "documents": [story]})["id"]
    driver.wait_until(lambda: driver.status(api, job)["finished"], "the story", _POLL_SECONDS)
    (log,) = driver.status(api, job, logs=1)["logs"]
    api.request("GET", f"{DOCUMENTS}/documents/{log['document_id']}/latestPublication")
    return time.perf_counter() - started


def _out_of_order(api: Api, corrected: JsonObject, count: int) -> int:
    """Of those in the archive's first quarter at least. The rest of it is cancelled."""
    driver.wait_until(lambda: _done(api) >= count // 4, "a quarter of the archive", pause=1)
    jobs = [job["id"] for job in _archive_jobs(api)]
    cancelling.cancel_jobs(api, jobs)
    logs = (log for job in reversed(jobs) for log in driver.status(api, job, logs=10_000)["logs"])
    versions = [log["version"] for log in logs if log["external_id"] == corrected["id"]]
    driver.expect(len(versions) > 1, True, "Whether several corrections were applied")
    return sum(version != expected for expected, version in enumerate(versions, start=1))
