"""Starting an undo, and handing its documents to the workers."""

import secrets
import time
from collections.abc import Iterator

from copydesk import clock
from copydesk.domain.errors import Conflict
from copydesk.domain.imports import undoing
from copydesk.domain.imports.entries import JobOptions
from copydesk.domain.imports.undoing import UndoRequest
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import without_nulls
from copydesk.services.imports import ending, listing, starting
from copydesk.storage import timers, transactions
from copydesk.storage.imports import job_listings, jobs, log_items, segments, undo_targets
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import Submission

# After this long no further segment is begun, and the scheduler goes on.
_TURN_SECONDS = 3
_PAUSE_SECONDS = 1
# With more jobs to undo than this, even the first segment is left to the scheduler: it could outlast a request.
_MOST_JOBS_IN_REQUEST = 100


def start(project: str, job_id: str, request: UndoRequest) -> str:
    """Returns the id of the undo's own job."""
    target = listing.find(project, job_id)
    _check_undoable(target)
    run = target.run if request.whole_run else None
    targets = [one.job_id for one in [target, *(_earlier_in_run(target) if run else ())] if _changed_anything(one)]

    options = JobOptions.model_construct(system_name=target.system_name, dry_run=request.dry_run)
    job = starting.new_job(project, secrets.token_hex(10), options)
    job.undoes, job.checkpoint = without_nulls({"job": target.job_id, "run": run}), [0, 0, 0]
    undo_targets.store(job, targets)
    transactions.commit(*starting.creation(job))
    if len(targets) > _MOST_JOBS_IN_REQUEST:
        _go_on_in(job, 0)
    else:
        _feed(job, targets)
    return job.job_id


def when_due(job: JobItem) -> None:
    """The scheduler's turn with a job of any kind."""
    if job.restored:
        ending.give_up(job.project, job.job_id, ending.RESTORED_UNFINISHED)
    elif job.undoes and not (job.sealed or job.cancelled or ending.is_abandoned(job)):
        _feed(job, undo_targets.load(job))
    else:
        ending.watch(job)


def _check_undoable(job: JobItem) -> None:
    refusals = {
        "is still running: wait for it, or cancel it first": not job.is_finished,
        "imported media, which an undo leaves in the library": job.media_kind,
        "was a dry run, and changed nothing": job.dry_run,
        "is itself an undo: to bring the documents back, import them again": job.undoes,
        "was started by an earlier release, which kept no record of what it replaced": job.is_of_format_1,
    }
    for reason, applies in refusals.items():
        if applies:
            raise Conflict(f"Job {job.job_id} can't be undone. It {reason}")


def _earlier_in_run(last: JobItem) -> Iterator[JobItem]:
    listed = job_listings.newest_first(last.project, last.run, job_listings.place_of(last), page_size=1000)
    for job in jobs.get_many(last.project, [one.job_id for one in listed if one.system_name == last.system_name]):
        if not (job.media_kind or job.dry_run):
            _check_undoable(job)
            yield job


def _changed_anything(job: JobItem) -> bool:
    return any(job.overview["details"].get(state) for state in undoing.CHANGED_STATES)


def _feed(job: JobItem, targets: list[str]) -> None:
    ends_at = time.monotonic() + _TURN_SECONDS
    if starting.is_far_ahead(job):
        ending.probe_while_waiting(job)
        _go_on_in(job, _PAUSE_SECONDS)
        return
    reader = _LogReader(job, targets)
    for segment in segments.cut(reader):
        if not starting.extend(job, segment, reader.bookmark):
            return
        if not reader.is_at_end and (time.monotonic() > ends_at or starting.is_far_ahead(job)):
            _go_on_in(job, 0)
            return
    starting.seal(job)


def _go_on_in(job: JobItem, seconds: int) -> None:
    due_at = plus_seconds(clock.now(), seconds)
    if transactions.try_commit(jobs.check_again_at(job, due_at)):
        timers.try_remind([timers.reminder_for(job, due_at)])


class _LogReader:
    """An entry for each document that the targets changed. A bookmark is a target's index, a segment and a log's id."""

    def __init__(self, job: JobItem, targets: list[str]) -> None:
        self._project, self._targets = job.project, targets
        self.bookmark: list[int] = job.checkpoint
        self.is_at_end = False

    def __iter__(self) -> Iterator[Submission]:
        first, segment, last_seen = self.bookmark
        undone = set(self._targets)
        for index in range(first, len(self._targets)):
            target = JobItem.key(self._project, self._targets[index]).new()
            for number, logs in log_items.by_segment(target, segment, None):
                for log in logs:
                    if log["id"] > last_seen and (entry := undoing.entry_for(log, undone)):
                        self.bookmark = [index, number, log["id"]]
                        yield Submission.of(entry)
            segment = last_seen = 0
        self.is_at_end = True
