"""Starting an import job: whole, from a request, or a segment at a time, from a file."""

import secrets
from collections.abc import Iterable, Sequence

from copydesk import clock, settings
from copydesk.domain.imports import retracted_later
from copydesk.domain.imports.entries import ImportRequest, JobOptions
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import Json
from copydesk.services.imports import ending
from copydesk.storage import queues, transactions
from copydesk.storage.imports import job_listings, jobs, lane_items, segments
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import LaneBatch, Submission
from copydesk.storage.transactions import Write

# How many entries a job that is read bit by bit may have waiting. SQS looks at no more than the first 120,000
# messages of a FIFO queue, so one long backlog would hold up every project.
MOST_AHEAD = 4000


def start(project: str, request: ImportRequest) -> str:
    """Returns the job's id once its entries are in S3 and its messages in the queue."""
    job = new_job(project, secrets.token_hex(10), request)
    submissions = map(Submission.of, retracted_later.marked(request.documents))
    batches = [segments.store(job, segment) for segment in segments.cut(submissions)]
    job.sealed = True
    # Before the messages, so that the scheduler ends the job even if none of them is ever sent.
    transactions.commit(*creation(job))
    for of_one_segment in batches:
        _send(of_one_segment)
    if not batches:
        ending.finish_if_done(job)
    return job.job_id


def open_job(project: str, job_id: str, options: JobOptions, result_key: str, checkpoint: Json = None) -> JobItem:
    """A job that takes entries until it is sealed. If one has this id already, it is that job, as far as it has got."""
    job = new_job(project, job_id, options)
    job.result_key, job.checkpoint = result_key, checkpoint
    return job if transactions.try_commit(*creation(job)) else jobs.read_again(job)


def extend(job: JobItem, segment: Sequence[Submission], checkpoint: Json) -> bool:
    """Adds one of `segments.cut`'s segments, with the place to go on from. False if the job moved on meanwhile.

    After a crash, the same segment must be offered again: workers skip what they have done of it.
    """
    _send(segments.store(job, segment))
    job.checkpoint = checkpoint
    return transactions.try_commit(jobs.record_segment(job, clock.now()))


def seal(job: JobItem, failure: str | None = None, warnings: Sequence[str] = ()) -> None:
    """There are no more entries. With `failure`, those so far are imported and then the job fails."""
    transactions.try_commit(jobs.seal(job, failure, warnings))
    ending.finish_if_done(jobs.read_again(job))


def is_far_ahead(job: JobItem) -> bool:
    """Whether the next segment should wait for the workers."""
    sent = sum(job.totals)
    return sent >= MOST_AHEAD and sent - sum(lane.done for lane in lane_items.lanes_of(job).values()) >= MOST_AHEAD


def creation(job: JobItem) -> list[Write]:
    return [jobs.create(job), *job_listings.add(job)]


def new_job(project: str, job_id: str, options: JobOptions) -> JobItem:
    now = clock.now()
    return jobs.new(
        project, job_id, options, settings.current().lanes, now, plus_seconds(now, ending.FIRST_CHECK_SECONDS)
    )


def _send(batches: Iterable[LaneBatch]) -> None:
    queues.send(settings.current().import_queue, (batch.message(str(batch.segment)) for batch in batches))
