"""Every job ends: by its last lane, a dead letter, a cancel, or the scheduler finding that a message was lost."""

from collections import Counter
from collections.abc import Iterable

from copydesk import clock, settings, telemetry
from copydesk.domain.errors import Conflict
from copydesk.domain.imports import logs
from copydesk.domain.imports.outcomes import IMPORT_STATES, UNDO_STATES
from copydesk.domain.instants import plus_seconds, seconds_between
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media import item_states
from copydesk.storage import queues, transactions
from copydesk.storage.imports import jobs, lane_items
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem, lanes_of
from copydesk.storage.imports.segments import LaneBatch
from copydesk.storage.media import job_lanes
from copydesk.storage.transactions import Write

# Longer than a request can take to send its messages, which a probe must not overtake.
FIRST_CHECK_SECONDS = 60
_LONGEST_CHECK_SECONDS = 3600
# Longer than the drop queue goes on retrying.
_ABANDONED_SECONDS = 6 * 3600

FAILED_TOO_OFTEN = "The worker failed on some of the job's entries too often"
RESTORED_UNFINISHED = "The job was running when this backup of the project was made. What it had already done is kept"
_CANCELLED = "The job was cancelled. What it had already done is kept"


def overview(job: JobItem, lanes: Iterable[LaneItem]) -> JsonObject:
    counts = sum((Counter(lane.counts) for lane in lanes), Counter[str]())
    total = max(sum(job.totals), counts.total())
    if job.media_kind:
        return item_states.overview(total, counts)
    return logs.overview(total, counts, UNDO_STATES if job.undoes else IMPORT_STATES)


def finish_if_done(job: JobItem) -> bool:
    """Whether the job has finished, now or before."""
    if job.is_finished or not job.sealed:
        return job.is_finished
    lanes = lanes_of(job)
    if any(lane.done < job.totals[number] for number, lane in lanes.items()):
        return False
    _finish(job, lanes.values(), job.failure)
    return True


def lane_is_done(job: JobItem, number: int) -> None:
    """Each lane says so when it is done, and the last of them finds all done."""
    # Finding the next lane unfinished saves reading them all.
    later = next((other for other in range(number + 1, len(job.totals)) if job.totals[other]), None)
    if later is not None:
        lane = lane_items.get(job, later)
        if lane is None or lane.done < job.totals[later]:
            return
    finish_if_done(job)


def with_its_only_entry(job: JobItem, lane: LaneItem) -> Write | None:
    """For a job of one entry, the write that ends it. It stands in for the lane's own, which saves a transaction."""
    is_single = job.sealed and sum(job.totals) == 1 and not job.failure
    return jobs.finish(job, overview(job, [lane]), None, clock.now()) if is_single else None


def give_up(project: str, job_id: str, reason: str) -> None:
    job = jobs.get(project, job_id)
    if job is None or finish_if_done(job):
        return
    # The lanes close first, so that nothing is written after the overview is taken.
    _finish(job, lane_items.close_all(job), reason)
    if reason == FAILED_TOO_OFTEN:
        telemetry.count(JobsGivenUp=1)


def cancel(job: JobItem) -> JobItem:
    """The job as it ended."""
    if not transactions.try_commit(jobs.mark_cancelled(job, clock.now())):
        raise Conflict(f"Job {job.job_id} has ended already")
    give_up(job.project, job.job_id, _CANCELLED)
    return jobs.read_again(job)


def watch(job: JobItem) -> None:
    """Ends a job that nothing else will, or probes its lanes and comes back later."""
    if finish_if_done(job):
        return
    now, unfinished = clock.now(), _unfinished_lanes(job)
    if job.cancelled or (is_abandoned(job) and not unfinished):
        give_up(job.project, job.job_id, f"The {'log' if job.undoes else 'file'} could not be read to its end")
        return
    _probe(job, unfinished, job.due_at)
    wait = min(max(seconds_between(job.created_at, now), FIRST_CHECK_SECONDS), _LONGEST_CHECK_SECONDS)
    waiting_at = now if unfinished and not job.sealed else None
    transactions.try_commit(jobs.check_again_at(job, plus_seconds(now, wait), waiting_at))


def is_abandoned(job: JobItem) -> bool:
    return not job.sealed and seconds_between(job.extended_at, clock.now()) > _ABANDONED_SECONDS


def probe_while_waiting(job: JobItem) -> None:
    """For a job that is due too often for `watch`. SQS drops all but the first probes of each minute."""
    now = clock.now()
    if seconds_between(job.extended_at, now) > FIRST_CHECK_SECONDS:
        _probe(job, _unfinished_lanes(job), now[: len("2000-01-01T00:00")])


def _unfinished_lanes(job: JobItem) -> list[int]:
    return [number for number, lane in lanes_of(job).items() if lane.done < job.totals[number]]


def _probe(job: JobItem, lanes: Iterable[int], occasion: str) -> None:
    """A probe arrives after the lane's entries, or shows that some never will."""
    if job.media_kind:
        # Such a lane goes on from wherever it is, so one more turn makes up for a lost one.
        job_lanes.send_turns(job, lanes, f"probe-{occasion}")
    else:
        probes = (LaneBatch.probe(job, number).message(f"probe-{occasion}") for number in lanes)
        queues.send(settings.current().import_queue, probes)


def _finish(job: JobItem, lanes: Iterable[LaneItem], failure: str | None) -> None:
    """The table's stream takes it from here, to the webhook and a drop's result."""
    ended = jobs.finish(job, overview(job, lanes), _CANCELLED if job.cancelled else failure, clock.now())
    if transactions.try_commit(ended) and failure and not job.cancelled:
        telemetry.logger.warning("job failed", project=job.project, job=job.job_id)
        telemetry.count(JobsFailed=1)
