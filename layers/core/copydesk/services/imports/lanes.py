"""The import worker: applies one message's entries, in order, exactly once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from copydesk import clock, telemetry
from copydesk.domain.errors import Busy
from copydesk.domain.imports.applying import State
from copydesk.services.imports import ending
from copydesk.services.imports.steps import Step, plan_run
from copydesk.services.projects.projects import Project
from copydesk.storage import transactions
from copydesk.storage.imports import jobs, lane_items, log_items
from copydesk.storage.imports.document_stores import Outdated
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem
from copydesk.storage.imports.segments import LaneBatch, Queued

# A transaction also holds the logs and the lane.
_STEP_WRITES = transactions.MOST_WRITES - 2


def work(batch: LaneBatch) -> None:
    project, job, lane = lane_items.get_with_project_and_job(batch.project, batch.job, batch.lane)
    if project is None or job is None or job.is_finished:
        return
    if lane.done < batch.offset:
        # The queue keeps a lane in order, so what came before this message is not coming.
        ending.give_up(batch.project, batch.job, "Some of the job's entries were lost on their way to the worker")
        return

    worker = _Worker(Project.of(project), job, batch, lane)
    worker.run()
    if not job.sealed:
        job = jobs.read_again(job)
    if job.sealed and worker.lane.done >= job.totals[batch.lane]:
        ending.lane_is_done(job, batch.lane)
    failed = worker.counts.pop(State.FAILED, 0)
    telemetry.logger.info("entries done", project=batch.project, job=batch.job, lane=batch.lane, done=worker.lane.done)
    if not job.dry_run:
        telemetry.count(EntriesImported=worker.counts.total(), EntriesFailed=failed)


class _Worker:
    def __init__(self, project: Project, job: JobItem, batch: LaneBatch, lane: LaneItem) -> None:
        self._project, self._job, self._batch = project, job, batch
        self.lane = lane
        # Of this delivery only.
        self.counts: Counter[str] = Counter()

    @property
    def _has_work(self) -> bool:
        return not self.lane.closed and self.lane.done < self._batch.offset + self._batch.count

    def run(self) -> None:
        entries = self._batch.load() if self._has_work else []
        while self._has_work:
            tries = clock.Tries("import these entries", patience=30)
            while tries.another():
                if not self._has_work or self._try_run(entries[self.lane.done - self._batch.offset :]):
                    break

    def _try_run(self, waiting: Sequence[Queued]) -> bool:
        try:
            for steps in _transactions(plan_run(self._project, self._job, waiting)):
                self._commit(steps)
        except (transactions.ConditionFailed, Outdated, Busy):
            # A command changed a document, another delivery of this message is ahead, or the table is throttling.
            self.lane = lane_items.get(self._job, self._batch.lane) or self.lane
            return False
        return True

    def _commit(self, steps: Sequence[Step]) -> None:
        logs = [step.log for step in steps]
        states = Counter(log["state"] for log in logs)
        put_logs = log_items.put(self._job, self._batch.segment, self._batch.lane, self.lane.done, logs)
        lane, advance = lane_items.advance(self.lane, states)
        transactions.commit(advance, put_logs, *(write for step in steps for write in step.writes))
        self.lane = lane
        self.counts += states


def _transactions(steps: Iterable[Step]) -> Iterator[list[Step]]:
    together: list[Step] = []
    writes = 0
    for step in steps:
        if writes + len(step.writes) > _STEP_WRITES:
            yield together
            together, writes = [], 0
        together.append(step)
        writes += len(step.writes)
    yield together
