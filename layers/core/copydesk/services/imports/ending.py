"""Every job ends: by its last lane, by a dead letter, or by the scheduler finding that a message was lost."""

from collections import Counter
from collections.abc import Iterable

from copydesk import clock, settings, telemetry
from copydesk.domain.imports import logs
from copydesk.domain.instants import plus_seconds, seconds_between
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media import item_states
from copydesk.storage import queues, transactions
from copydesk.storage.imports import jobs, lane_items
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem, lanes_of
from copydesk.storage.imports.segments import LaneBatch
from copydesk.storage.media import job_lanes

# Longer than a request can take to send its messages, which a probe must not overtake.
FIRST_CHECK_SECONDS = 60
_LONGEST_CHECK_SECONDS = 3600
# Longer than the drop queue goes on retrying.
_ABANDONED_SECONDS = 6 * 3600

FAILED_TOO_OFTEN = "The worker failed on some of the job's entries too often"


def overview(job: JobItem, lanes: Iterable[LaneItem]) -> JsonObject:
    counts = sum((Counter(lane.counts) for lane in lanes), Counter[str]())
    summarize = item_states.overview if job.media_kind else logs.overview
    return summarize(max(sum(job.totals), counts.total()), counts)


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


def give_up(project: str, job_id: str, reason: str) -> None:
    job = jobs.get(project, job_id)
    if job is None or finish_if_done(job):
        return
    # The lanes close first, so that nothing is written after the overview is taken.
    _finish(job, lane_items.close_all(job), reason)


def watch(job: JobItem) -> None:
    """Sends a probe down each unfinished lane. It arrives after the lane's entries, or shows that some never will."""
    if finish_if_done(job):
        return
    now = clock.now()
    if not job.sealed and seconds_between(job.extended_at, now) > _ABANDONED_SECONDS:
        give_up(job.project, job.job_id, "The file could not be read to its end")
        return
    unfinished = (number for number, lane in lanes_of(job).items() if lane.done < job.totals[number])
    if job.media_kind:
        # Such a lane goes on from wherever it is, so one more turn makes up for a lost one.
        job_lanes.send_turns(job, unfinished, f"probe-{job.due_at}")
    else:
        probes = (LaneBatch(job.project, job.job_id, number, offset=job.totals[number]) for number in unfinished)
        queues.send(settings.current().import_queue, (probe.message(f"probe-{job.due_at}") for probe in probes))
    wait = min(max(seconds_between(job.created_at, now), FIRST_CHECK_SECONDS), _LONGEST_CHECK_SECONDS)
    transactions.try_commit(jobs.check_again_at(job, plus_seconds(now, wait)))


def _finish(job: JobItem, lanes: Iterable[LaneItem], failure: str | None) -> None:
    """The table's stream takes it from here, to the webhook and a drop's result."""
    if transactions.try_commit(jobs.finish(job, overview(job, lanes), failure, clock.now())) and failure:
        telemetry.logger.warning("job failed", project=job.project, job=job.job_id)
        telemetry.count(JobsFailed=1)
