"""The import worker: applies one message's entries, in order, exactly once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from copydesk import clock, telemetry
from copydesk.domain.errors import Busy
from copydesk.domain.imports.applying import State
from copydesk.services.imports import ending
from copydesk.services.imports.document_stores import Outdated
from copydesk.services.imports.steps import Step, plan_run
from copydesk.services.projects.projects import Project
from copydesk.storage import blobs, table
from copydesk.storage.imports.jobs import JobItem, LaneItem, LogItem
from copydesk.storage.imports.segments import Queued, Share
from copydesk.storage.projects.items import ProjectItem

# A transaction also holds the logs and the lane.
_STEP_WRITES = table.MOST_WRITES - 2


def work(share: Share) -> None:
    project_key, job_key = ProjectItem.key(share.project), JobItem.key(share.project, share.job)
    lane_key = LaneItem.key(share.project, share.job, share.lane)
    found = table.get_many([project_key, job_key, lane_key])
    project, job, lane = found[project_key], found[job_key], found[lane_key] or lane_key.new()
    if project is None or job is None or job.is_finished:
        return
    if lane.done < share.offset:
        # The queue keeps a lane in order, so what came before this message is not coming.
        ending.give_up(share.project, share.job, "Some of the job's entries were lost on their way to the worker")
        return

    worker = _Worker(Project.of(project), job, share, lane)
    worker.run()
    if not job.sealed:
        job = table.get(job_key) or job
    if job.sealed and worker.lane.done >= job.totals[share.lane]:
        ending.lane_is_done(job, share.lane)
    failed = worker.counts.pop(State.FAILED, 0)
    telemetry.logger.info("entries done", project=share.project, job=share.job, lane=share.lane, done=worker.lane.done)
    if not job.dry_run:
        telemetry.count(EntriesImported=worker.counts.total(), EntriesFailed=failed)


class _Worker:
    def __init__(self, project: Project, job: JobItem, share: Share, lane: LaneItem) -> None:
        self._project, self._job, self._share = project, job, share
        self._lane_key = LaneItem.key(share.project, share.job, share.lane)
        self.lane = lane
        # Of this delivery only.
        self.counts: Counter[str] = Counter()

    @property
    def _has_work(self) -> bool:
        return not self.lane.closed and self.lane.done < self._share.offset + self._share.count

    def run(self) -> None:
        entries = self._share.load() if self._has_work else []
        while self._has_work:
            tries = clock.Tries("import these entries", patience=30)
            while tries.another():
                if not self._has_work or self._try_run(entries[self.lane.done - self._share.offset :]):
                    break

    def _try_run(self, waiting: Sequence[Queued]) -> bool:
        try:
            for steps in _transactions(plan_run(self._project, self._job, waiting)):
                self._commit(steps)
        except (table.ConditionFailed, Outdated, Busy):
            # A command changed a document, another delivery of this message is ahead, or the table is throttling.
            self.lane = table.get(self._lane_key) or self.lane
            return False
        return True

    def _commit(self, steps: Sequence[Step]) -> None:
        share, done = self._share, self.lane.done
        logs = [step.log for step in steps]
        states = Counter(log["state"] for log in logs)
        log_item = LogItem.key(share.project, share.job, share.segment, share.lane, done).new(
            states=f",{','.join(states)},", **blobs.pack(logs, f"bodies/{share.project}/logs/{share.job}")
        )
        lane = self._lane_key.new(done=done + len(steps), counts=Counter(self.lane.counts) + states)
        as_read = (LaneItem.done == done) & LaneItem.closed.does_not_exist() if done else table.ABSENT
        table.commit(table.put(lane, as_read), table.put(log_item), *(write for step in steps for write in step.writes))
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
