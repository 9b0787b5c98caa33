"""The media worker: goes on with one lane of a job for a while, then queues the lane's next turn.

A turn goes to the back of the queue, so a small job doesn't wait for a large one to end.
"""

import time
from collections import Counter
from collections.abc import Iterator, Sequence

from copydesk import clock, telemetry
from copydesk.domain.json_values import Json
from copydesk.domain.media.item_states import ItemState
from copydesk.services.imports import ending
from copydesk.services.media.items import ItemImporter, Step
from copydesk.services.projects.projects import Project
from copydesk.storage import transactions
from copydesk.storage.imports import lane_items, log_items
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem
from copydesk.storage.media import job_lanes
from copydesk.storage.media.job_lanes import Turn

# No download starts after this. With the longest that one can take, it fits into the function's five minutes.
TURN_SECONDS = 20
# What one batch read can look up.
_RUN_ITEMS = 100


def work(turn: Turn) -> None:
    project, job, lane = lane_items.get_with_project_and_job(*turn)
    if project is None or job is None or job.is_finished:
        return
    worker = _Worker(Project.of(project), job, turn.lane, lane)
    worker.run()
    if worker.has_work:
        job_lanes.send_turns(job, [turn.lane], f"after-{worker.lane.done}")
    elif not worker.lane.closed:
        ending.lane_is_done(job, turn.lane)
    telemetry.logger.info("media done", project=turn.project, job=turn.job, lane=turn.lane, done=worker.lane.done)
    telemetry.count(MediaImported=worker.counts[ItemState.SUCCESS], MediaFailed=worker.counts[ItemState.FAILED])


class _Worker:
    def __init__(self, project: Project, job: JobItem, number: int, lane: LaneItem) -> None:
        self._project, self._job, self._number = project, job, number
        self._ends_at = time.monotonic() + TURN_SECONDS
        self.lane = lane
        # Of this turn only.
        self.counts: Counter[str] = Counter()

    @property
    def has_work(self) -> bool:
        return not self.lane.closed and self.lane.done < self._job.totals[self._number]

    @property
    def _is_over(self) -> bool:
        """A turn always does something, or the next would be sent for the same occasion, and dropped."""
        return bool(self.counts) and time.monotonic() >= self._ends_at

    def run(self) -> None:
        items = job_lanes.load(self._job, self._number) if self.has_work else []
        tries = clock.Tries("import these files")
        while self.has_work and not self._is_over:
            try:
                for steps in self._transactions(items[self.lane.done : self.lane.done + _RUN_ITEMS]):
                    self._commit(steps)
            except transactions.ConditionFailed:
                # The job was cancelled, or an upload took the external id, or another delivery of this turn is ahead.
                tries.another()
                self.lane = lane_items.get(self._job, self._number) or self.lane

    def _transactions(self, run: Sequence[tuple[int, Json]]) -> Iterator[list[Step]]:
        """Each download is committed at once, along with the items before it that needed none."""
        importer = ItemImporter(self._project, self._job, [item for _, item in run])
        steps: list[Step] = []
        for position, item in run:
            steps.append(importer.step_for(item))
            steps[-1].log["id"] = position
            if steps[-1].was_fetched:
                yield steps
                steps = []
                if self._is_over:
                    return
        if steps:
            yield steps

    def _commit(self, steps: Sequence[Step]) -> None:
        logs = [step.log for step in steps]
        states = Counter(log["state"] for log in logs)
        put_logs = log_items.put(self._job, 0, self._number, self.lane.done, logs)
        lane, advance = lane_items.advance(self.lane, states)
        transactions.commit(advance, put_logs, *(write for step in steps for write in step.writes))
        self.lane = lane
        self.counts += states
