"""How far each lane of an import job has got."""

from collections import Counter
from collections.abc import Sequence
from typing import Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.storage import table, transactions
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.projects.items import ProjectItem
from copydesk.storage.transactions import Write

# A worker is trying the lane's next entry on its own. If another finds this, that entry killed it.
TRYING = "trying"
# A worker stopped by itself, for want of time or because AWS failed, so no entry is to blame.
PAUSED = "paused"


class LaneItem(Item):
    """Moves in the same transaction as the documents and their logs, which is why a redelivery changes nothing."""

    KIND = "lane"

    done = IntAttribute(default=0)
    counts = JsonAttribute(default=dict)
    # Set when the job is given up on.
    closed = BooleanAttribute(null=True)
    # How often the lane's message has come again since its last progress, and how the last worker left it.
    retries = IntAttribute(null=True)
    phase = UnicodeAttribute(null=True)

    @classmethod
    def key(cls, project: str, job_id: str, lane: int) -> Key[Self]:
        return Key(cls, f"{project}#job#{job_id}#lane#{lane}", "lane")


def get(job: JobItem, lane: int) -> LaneItem | None:
    """None until the lane has done an entry or is closed."""
    return table.get(LaneItem.key(job.project, job.job_id, lane))


def get_with_project_and_job(
    project: str, job_id: str, lane: int
) -> tuple[ProjectItem | None, JobItem | None, LaneItem]:
    """All that a worker needs to begin, in one round trip."""
    project_key, job_key = ProjectItem.key(project), JobItem.key(project, job_id)
    lane_key = LaneItem.key(project, job_id, lane)
    found = table.get_many([project_key, job_key, lane_key])
    return found[project_key], found[job_key], found[lane_key] or lane_key.new()


def lanes_of(job: JobItem) -> dict[int, LaneItem]:
    """The lanes that have entries."""
    return lanes_of_each([job])[job.job_id]


def lanes_of_each(jobs: Sequence[JobItem]) -> dict[str, dict[int, LaneItem]]:
    keys = {
        job.job_id: {
            lane: LaneItem.key(job.project, job.job_id, lane) for lane, total in enumerate(job.totals) if total
        }
        for job in jobs
    }
    found = table.get_many(key for of_job in keys.values() for key in of_job.values())
    return {job_id: {lane: found[key] or key.new() for lane, key in of_job.items()} for job_id, of_job in keys.items()}


def advance(lane: LaneItem, states: Counter[str], phase: str | None = None) -> tuple[LaneItem, Write]:
    """The lane after entries that ended in these states, and a write that fails if it has moved or closed meanwhile."""
    return _replace(lane, done=lane.done + states.total(), counts=Counter(lane.counts) + states, phase=phase)


def note(lane: LaneItem, phase: str | None, retries: int | None) -> tuple[LaneItem, Write]:
    """Like `advance`, for a lane that stays where it is."""
    return _replace(lane, done=lane.done, counts=lane.counts, phase=phase, retries=retries)


def _replace(lane: LaneItem, **attributes: object) -> tuple[LaneItem, Write]:
    after = Key(LaneItem, lane.pk, lane.sk).new(**attributes)
    is_there = LaneItem.done == lane.done
    if not lane.done:
        is_there |= table.ABSENT
    return after, table.put(after, is_there & LaneItem.closed.does_not_exist())


def close_all(job: JobItem) -> list[LaneItem]:
    """Stops every lane for good, and returns them as they ended."""
    keys = [LaneItem.key(job.project, job.job_id, number) for number in range(len(job.totals))]
    transactions.commit_in_parts([table.update(key, [LaneItem.closed.set(True)]) for key in keys])
    found = table.get_many(keys)
    return [found[key] or key.new() for key in keys]
