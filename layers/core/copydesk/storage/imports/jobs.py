"""An import job's own item."""

import hashlib
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.storage import table, timers
from copydesk.storage.items import RESTORED, InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

if TYPE_CHECKING:
    from copydesk.domain.imports.entries import JobOptions

STARTED, SUCCESS, FAILED = "started", "success", "failed"
_JOB_ID = re.compile(r"[a-z0-9]{1,64}")


class JobItem(Item):
    """Written only as entries are added and at the end, so that lanes never contend for it."""

    KIND = "job"

    state = UnicodeAttribute()
    system_name = UnicodeAttribute()
    run = UnicodeAttribute(null=True)
    # Names the set of lanes that the jobs of its system share. In format 1, all of a project's jobs shared one set.
    lane_set = UnicodeAttribute(null=True)
    dry_run = BooleanAttribute()
    webhook = UnicodeAttribute(null=True)
    context = JsonAttribute(null=True)
    created_at = InstantAttribute()
    # "images", "videos" or "files", for a job that fills the media library. Its checkpoint is its items' S3 key.
    media_kind = UnicodeAttribute(null=True)
    # For an undo: the job and perhaps the run that it was asked for, and the S3 key of the list of all those jobs.
    undoes = JsonAttribute(null=True)
    targets_key = UnicodeAttribute(null=True)

    # How many entries each lane has been sent, and in how many segments.
    totals = JsonAttribute()
    segments = IntAttribute()
    extended_at = InstantAttribute()
    # Whether these are all the entries.
    sealed = BooleanAttribute()

    # For a drop: where its result goes, where its reader goes on, and what that had to guess.
    result_key = UnicodeAttribute(null=True)
    checkpoint = JsonAttribute(null=True)
    warnings = JsonAttribute(null=True)

    # Why it failed, or will once the entries that it has are done.
    failure = UnicodeAttribute(null=True)
    cancelled = BooleanAttribute(null=True)
    finished_at = InstantAttribute(null=True)
    overview = JsonAttribute(null=True)
    # Set by a restore, which brings neither the job's entries nor its messages.
    restored = BooleanAttribute(null=True, attr_name=RESTORED)

    @classmethod
    def key(cls, project: str, job_id: str) -> Key[Self]:
        return Key(cls, f"{project}#job#{job_id}", "job")

    @property
    def project(self) -> str:
        return self.pk.partition("#")[0]

    @property
    def job_id(self) -> str:
        return self.pk.rpartition("#")[2]

    @property
    def own_key(self) -> Key[Self]:
        return self.key(self.project, self.job_id)

    @property
    def is_finished(self) -> bool:
        return self.state != STARTED

    @property
    def is_of_format_1(self) -> bool:
        return self.lane_set is None


_RUNNING = JobItem.state == STARTED
_NOT_CANCELLED = JobItem.cancelled.does_not_exist()
_TAKING_ENTRIES = (JobItem.sealed == False) & _RUNNING & _NOT_CANCELLED  # noqa: E712


def new(project: str, job_id: str, options: "JobOptions", lanes: int, now: Instant, check_at: Instant) -> JobItem:
    """A job without entries, not yet stored. The scheduler first looks at it at `check_at`."""
    return JobItem.key(project, job_id).new(
        state=STARTED,
        system_name=options.system_name,
        run=options.run,
        lane_set=hashlib.sha256(options.system_name.encode()).hexdigest()[:12],
        dry_run=options.dry_run,
        webhook=options.webhook,
        context=options.context,
        created_at=now,
        extended_at=now,
        totals=[0] * lanes,
        segments=0,
        sealed=False,
        due_at=check_at,
    )


def get(project: str, job_id: str) -> JobItem | None:
    """Takes any text."""
    return table.get(JobItem.key(project, job_id)) if _JOB_ID.fullmatch(job_id) else None


def get_many(project: str, job_ids: Sequence[str]) -> list[JobItem]:
    keys = [JobItem.key(project, job_id) for job_id in job_ids]
    found = table.get_many(keys)
    return [job for key in keys if (job := found[key])]


def read_again(job: JobItem) -> JobItem:
    return table.get(job.own_key) or job


def create(job: JobItem) -> Write:
    """Fails if a job has this id already."""
    return table.put(job, table.ABSENT)


def record_segment(job: JobItem, now: Instant) -> Write:
    """Stores the counts and checkpoint of a job that has just got one more segment. Fails if it moved on meanwhile."""
    progress = [
        JobItem.totals.set(job.totals),
        JobItem.segments.set(job.segments),
        JobItem.checkpoint.set(job.checkpoint),
        JobItem.extended_at.set(now),
    ]
    return table.update(job.own_key, progress, (JobItem.segments == job.segments - 1) & _TAKING_ENTRIES)


def seal(job: JobItem, failure: str | None, warnings: Sequence[str]) -> Write:
    """Fails if the job is sealed or finished already."""
    actions = [JobItem.sealed.set(True), *([JobItem.failure.set(failure)] if failure else [])]
    if warnings:
        actions.append(JobItem.warnings.set(list(warnings)))
    return table.update(job.own_key, actions, _TAKING_ENTRIES)


def check_again_at(job: JobItem, due_at: Instant, waiting_at: Instant | None = None) -> Write:
    """Fails if the job has finished. A reader that is waiting for the workers counts as having extended the job."""
    extended = [JobItem.extended_at.set(waiting_at)] if waiting_at else []
    return table.update(job.own_key, [*timers.set_due(job.own_key, due_at), *extended], _RUNNING)


def mark_cancelled(job: JobItem, now: Instant) -> Write:
    """Fails if the job has finished. If the caller gets no further, the scheduler ends the job."""
    return table.update(job.own_key, [JobItem.cancelled.set(True), *timers.set_due(job.own_key, now)], _RUNNING)


def finish(job: JobItem, overview: JsonObject, failure: str | None, now: Instant) -> Write:
    """Fails if the job has finished already, or has been cancelled since it was read."""
    actions = [
        JobItem.state.set(FAILED if failure else SUCCESS),
        JobItem.overview.set(overview),
        JobItem.finished_at.set(now),
        *([JobItem.failure.set(failure)] if failure else []),
        *timers.set_due(job.own_key, None),
    ]
    return table.update(job.own_key, actions, _RUNNING if job.cancelled else _RUNNING & _NOT_CANCELLED)


def write_no_result(job: JobItem) -> Write:
    """Keeps a drop's job from writing a result object when it ends."""
    return table.update(job.own_key, [JobItem.result_key.remove()])
