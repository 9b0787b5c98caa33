"""Starting an import job: whole, from a request, or a segment at a time, from a file."""

import secrets
from collections.abc import Iterable, Sequence

from copydesk import clock, settings
from copydesk.domain.imports.entries import ImportRequest, JobOptions
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import Json
from copydesk.services.imports import ending
from copydesk.storage import queues, table
from copydesk.storage.imports import segments
from copydesk.storage.imports.jobs import STARTED, JobItem
from copydesk.storage.imports.segments import Share, Submission


def start(project: str, request: ImportRequest) -> str:
    """Returns the job's id once its entries are in S3 and its messages in the queue."""
    job = _new_job(project, secrets.token_hex(10), request)
    shares = [segments.store(job, segment) for segment in segments.cut(map(Submission.of, request.documents))]
    job.sealed = True
    # Before the messages, so that the scheduler ends the job even if none of them is ever sent.
    table.commit(table.put(job, table.ABSENT))
    for of_one_segment in shares:
        _send(of_one_segment)
    if not shares:
        ending.finish_if_done(job)
    return job.job_id


def open_job(project: str, job_id: str, options: JobOptions, result_key: str, checkpoint: Json = None) -> JobItem:
    """A job that takes entries until it is sealed. If one has this id already, it is that job, as far as it has got."""
    job = _new_job(project, job_id, options)
    job.result_key, job.checkpoint = result_key, checkpoint
    return job if table.try_commit(table.put(job, table.ABSENT)) else table.get(job.own_key) or job


def extend(job: JobItem, segment: Sequence[Submission], checkpoint: Json) -> bool:
    """Adds one of `segments.cut`'s segments, with the place to go on from. False if the job moved on meanwhile.

    After a crash, the same segment must be offered again: workers skip what they have done of it.
    """
    as_read = (JobItem.segments == job.segments) & (JobItem.sealed == False) & (JobItem.state == STARTED)  # noqa: E712
    _send(segments.store(job, segment))
    job.checkpoint = checkpoint
    progress = [
        JobItem.totals.set(job.totals),
        JobItem.segments.set(job.segments),
        JobItem.checkpoint.set(checkpoint),
        JobItem.extended_at.set(clock.now()),
    ]
    return table.try_commit(table.update(job.own_key, progress, as_read))


def seal(job: JobItem, failure: str | None = None, warnings: Sequence[str] = ()) -> None:
    """There are no more entries. With `failure`, those so far are imported and then the job fails."""
    actions = [JobItem.sealed.set(True), *([JobItem.failure.set(failure)] if failure else [])]
    if warnings:
        actions.append(JobItem.warnings.set(list(warnings)))
    table.try_commit(table.update(job.own_key, actions, (JobItem.sealed == False) & (JobItem.state == STARTED)))  # noqa: E712
    ending.finish_if_done(table.get(job.own_key) or job)


def _new_job(project: str, job_id: str, options: JobOptions) -> JobItem:
    now = clock.now()
    return JobItem.key(project, job_id).new(
        state=STARTED,
        system_name=options.system_name,
        dry_run=options.dry_run,
        webhook=options.webhook,
        context=options.context,
        created_at=now,
        extended_at=now,
        totals=[0] * settings.current().lanes,
        segments=0,
        sealed=False,
        due_at=plus_seconds(now, ending.FIRST_CHECK_SECONDS),
    )


def _send(shares: Iterable[Share]) -> None:
    queues.send(settings.current().import_queue, (share.message(str(share.segment)) for share in shares))
