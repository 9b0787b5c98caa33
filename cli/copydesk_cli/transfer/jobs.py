"""Sending batches as import jobs, in order, and collecting what became of each entry."""

import gzip
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from http import HTTPStatus

import httpx

from copydesk.domain import limits
from copydesk.domain.json_values import JsonObject
from copydesk.entry_files.reader import Record
from copydesk_cli import output
from copydesk_cli.api import DOCUMENTS, Api, Refused, Unreachable
from copydesk_cli.errors import CliError
from copydesk_cli.jobs import cancelling, status
from copydesk_cli.transfer import retries
from copydesk_cli.transfer.batches import Batch

_ROUTE = f"{DOCUMENTS}/import/documents"
_HEADERS = {"Content-Type": "application/json"}
# Lambda carries as much one way as the other.
_REQUEST_BYTES = limits.RESPONSE_BYTES
# Enough to keep the lanes busy, and few enough that little goes on after an interruption.
_OPEN_JOBS = 6
# A request that has reached its function is over within the function's timeout.
_IN_DOUBT_SECONDS = 30

Outcome = tuple[Record, JsonObject]


@dataclass
class _Job:
    batch: Batch
    id: str | None = None
    # Why an entry without a log has failed.
    failure: str = "The job ended without this entry"


class Importer:
    def __init__(self, api: Api, envelope: JsonObject, show_progress: Callable[[int], None]) -> None:
        self._api, self._envelope, self._show_progress = api, envelope, show_progress
        self._done = 0
        # Until when an unanswered request may still take effect, and for which documents.
        self._in_doubt: list[tuple[float, set[str]]] = []
        self.job_ids: list[str] = []

    def run(self, batches: Iterable[Batch]) -> Iterator[Outcome]:
        """Each record with its log, in the file's order.

        A batch is posted only once the one before has been accepted, as that is the order in which entries apply.
        """
        open_jobs: deque[_Job] = deque()
        for batch in batches:
            open_jobs.append(self._start(batch))
            if len(open_jobs) == _OPEN_JOBS:
                yield from self._finish(open_jobs.popleft())
        while open_jobs:
            yield from self._finish(open_jobs.popleft())

    def _start(self, batch: Batch) -> _Job:
        if not batch.records:
            return _Job(batch)
        self._outwait_doubts(batch)
        body = batch.request(self._envelope)
        if len(body) > limits.DOCUMENT_BYTES:
            # One very large entry, which may fit a request only like this. With a Content-Encoding header,
            # API Gateway would inflate it, and Lambda would refuse it.
            body = gzip.compress(body)
        if len(body) > _REQUEST_BYTES or batch.size > limits.ENTRY_BYTES:
            limit = f"a document's limit is {limits.DOCUMENT_BYTES}"
            return _Job(batch, failure=f"The entry is too large: {len(batch.encoded[0])} bytes, where {limit}")

        def post() -> str:
            try:
                return str(self._api.json("POST", _ROUTE, content=body, headers=_HEADERS)["id"])
            except (Refused, Unreachable) as error:
                if _may_still_arrive(error):
                    self._in_doubt.append((time.monotonic() + _IN_DOUBT_SECONDS, batch.external_ids))
                raise

        self.job_ids.append(retries.retrying(post))
        return _Job(batch, self.job_ids[-1])

    def _outwait_doubts(self, batch: Batch) -> None:
        """An unanswered request could still arrive, and would undo what this batch does to the same documents."""
        now = time.monotonic()
        self._in_doubt = [(until, names) for until, names in self._in_doubt if until > now]
        waits = [until - now for until, names in self._in_doubt if not names.isdisjoint(batch.external_ids)]
        if waits:
            output.warn(f"Waiting {max(waits):.0f} s, so that an unanswered request can't overtake later entries")
            time.sleep(max(waits))

    def _finish(self, job: _Job) -> list[Outcome]:
        logs: dict[int, JsonObject] = {}
        if job.id:
            ended = status.wait_for(self._api, job.id, lambda done: self._show_progress(self._done + done))
            if ended.get("cancelled"):
                # Batches may have been sent since whoever cancelled it looked.
                cancelling.cancel_jobs(self._api, reversed(self.job_ids[self.job_ids.index(job.id) + 1 :]))
                raise CliError(f"The job {job.id} was cancelled")
            job.failure = ended.get("reason") or job.failure
            logs = {log["id"]: log for log in status.logs(self._api, job.id, ended)}
        unlogged = {"state": "failed", "reason": job.failure}
        outcomes = [(record, logs.get(number, unlogged)) for number, record in enumerate(job.batch.records, start=1)]
        outcomes += [(record, {"state": "failed", "reason": record.problem}) for record in job.batch.broken]
        self._done += len(outcomes)
        self._show_progress(self._done)
        return sorted(outcomes, key=lambda outcome: outcome[0].line)


def _may_still_arrive(error: Refused | Unreachable) -> bool:
    if isinstance(error, Refused):
        return error.response.status_code == HTTPStatus.GATEWAY_TIMEOUT
    return not isinstance(error.__cause__, httpx.ConnectError | httpx.ConnectTimeout)
