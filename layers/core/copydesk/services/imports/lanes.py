"""The import worker: applies one message's entries, in order, exactly once. No single entry can stop it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from copydesk import clock, telemetry
from copydesk.domain.errors import Busy
from copydesk.domain.imports import retracted_later
from copydesk.domain.imports.outcomes import State
from copydesk.services.imports import ending
from copydesk.services.imports.planning import ImportPlanner
from copydesk.services.imports.steps import Step, in_transactions
from copydesk.services.imports.undo.planning import UndoPlanner
from copydesk.services.projects.projects import Project
from copydesk.storage import failures, timers, transactions
from copydesk.storage.documents import heads
from copydesk.storage.imports import jobs, lane_items, log_items
from copydesk.storage.imports.document_stores import Outdated
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import PAUSED, TRYING, LaneItem
from copydesk.storage.imports.segments import LaneBatch, Queued

# With less time left than this, a worker begins no further entry.
_HAND_OVER_SECONDS = 20
# How often a message may come again without any progress, before its job fails.
_MOST_RETRIES = 7
_KILLED = "The worker crashed or ran out of time on this entry twice, so the entry was left out"


class Delivery(NamedTuple):
    is_repeat: bool = False
    seconds_left: Callable[[], float] = lambda: float("inf")


FIRST_DELIVERY = Delivery()


class OutOfTime(Exception):
    """The worker has saved its place. The same message must come again, ahead of the rest of its lane."""


def work(batch: LaneBatch, delivery: Delivery = FIRST_DELIVERY) -> None:
    project, job, lane = lane_items.get_with_project_and_job(batch.project, batch.job, batch.lane)
    if project is None or job is None or job.is_finished or job.cancelled:
        return
    if lane.done < batch.offset:
        # The queue keeps a lane in order, so what came before this message is not coming.
        ending.give_up(batch.project, batch.job, "Some of the job's entries were lost on their way to the worker")
        return
    worker = _Worker(Project.of(project), job, batch, lane, delivery)
    if worker.has_work and (lane.retries or 0) >= _MOST_RETRIES:
        ending.give_up(batch.project, batch.job, ending.FAILED_TOO_OFTEN)
        return
    try:
        worker.run()
    finally:
        failed = worker.counts.pop(State.FAILED, 0)
        if not job.dry_run:
            telemetry.count(EntriesImported=worker.counts.total(), EntriesFailed=failed)
    if not job.sealed:
        job = jobs.read_again(job)
    if job.sealed and not worker.job_has_ended and worker.lane.done >= job.totals[batch.lane]:
        ending.lane_is_done(job, batch.lane)
    telemetry.logger.info("entries done", project=batch.project, job=batch.job, lane=batch.lane, done=worker.lane.done)


class _Worker:
    def __init__(self, project: Project, job: JobItem, batch: LaneBatch, lane: LaneItem, delivery: Delivery) -> None:
        self._job, self._batch, self._delivery, self.lane = job, batch, delivery, lane
        self._planner = UndoPlanner(job) if job.undoes else ImportPlanner(project, job)
        # After a worker has died, each entry goes alone, so that a second death shows which one is to blame.
        self._one_by_one = delivery.is_repeat and lane.phase != PAUSED
        self._culprit = lane.done if delivery.is_repeat and lane.phase == TRYING else None
        self.job_has_ended = False
        # Of this delivery only.
        self.counts: Counter[str] = Counter()

    @property
    def _left(self) -> int:
        return self._batch.offset + self._batch.count - self.lane.done

    @property
    def has_work(self) -> bool:
        return not (self.lane.closed or self.job_has_ended) and self._left > 0

    def run(self) -> None:
        if not self.has_work:
            return
        try:
            if self._delivery.is_repeat:
                self._note(TRYING if self._one_by_one else None, (self.lane.retries or 0) + 1)
            self._apply(self._load())
        except Exception as error:
            if isinstance(error, OutOfTime | Busy) or failures.is_transient(error):
                with suppress(Exception):
                    self._note(PAUSED, self.lane.retries)
            raise

    def _load(self) -> list[Queued]:
        loaded = self._batch.load()
        marked = retracted_later.marked([queued.entry for queued in loaded])
        return [
            queued._replace(entry=entry, problem=_KILLED if place == self._culprit else queued.problem)
            for place, (queued, entry) in enumerate(zip(loaded, marked, strict=True), start=self._batch.offset)
        ]

    def _apply(self, entries: Sequence[Queued]) -> None:
        while self.has_work:
            done, tries = self.lane.done, clock.Tries("import these entries", patience=30)
            while self.has_work and self.lane.done == done and tries.another():
                if (self.counts or tries.is_retry) and self._is_late():
                    raise OutOfTime
                self._try_run(entries, is_retry=tries.is_retry)

    def _try_run(self, entries: Sequence[Queued], *, is_retry: bool) -> None:
        try:
            if is_retry:
                _, job, self.lane = lane_items.get_with_project_and_job(
                    self._job.project, self._job.job_id, self._batch.lane
                )
                self.job_has_ended = job is None or job.is_finished or bool(job.cancelled)
            if not self.has_work:
                return
            steps = self._planner.plan(entries[-self._left :][: 1 if self._one_by_one else None])
            for together in in_transactions(self._while_in_time(steps), lambda step: len(step.writes)):
                self._commit(together)
        except Exception as error:
            # A command changed a document, another delivery of this message is ahead, or AWS is throttling.
            if not (isinstance(error, transactions.ConditionFailed | Outdated | Busy) or failures.is_transient(error)):
                raise

    def _while_in_time(self, steps: Iterable[Step]) -> Iterator[Step]:
        for step in steps:
            yield step
            if self._is_late():
                return

    def _is_late(self) -> bool:
        return self._delivery.seconds_left() < _HAND_OVER_SECONDS

    def _commit(self, steps: Sequence[Step]) -> None:
        for groups in in_transactions((group for step in steps for group in step.preparations), len):
            transactions.commit(*(write for group in groups for write in group))
        logs = [step.log for step in steps]
        states = Counter(log["state"] for log in logs)
        put_logs = log_items.put(self._job, self._batch.segment, self._batch.lane, self.lane.done, logs)
        phase = TRYING if self._one_by_one and self._left > len(steps) else None
        lane, advance = lane_items.advance(self.lane, states, phase)
        finish = ending.with_its_only_entry(self._job, lane)
        transactions.commit(finish or advance, put_logs, *(write for step in steps for write in step.writes))
        self.lane, self.job_has_ended = lane, finish is not None
        self.counts += states
        scheduled = (step.scheduled for step in steps if step.scheduled)
        timers.try_remind(heads.reminder(one, one.next_schedule) for one in scheduled if one.next_schedule)

    def _note(self, phase: str | None, retries: int | None) -> None:
        lane, write = lane_items.note(self.lane, phase, retries)
        if transactions.try_commit(write):
            self.lane = lane
