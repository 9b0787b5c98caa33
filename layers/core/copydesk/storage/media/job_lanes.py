"""A media job's items on their way to the worker: all in one S3 object, and a message for each lane that has work."""

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from copydesk import settings
from copydesk.domain.json_values import Json
from copydesk.domain.shapes import integer_as_digits
from copydesk.storage import blobs, queues
from copydesk.storage.imports.jobs import JobItem

# All of a project's media jobs share the lanes, and a lane fetches one file at a time. So this is also the most
# requests that a host gets from a project at once.
LANES = 4


class Turn(NamedTuple):
    """A message that asks the worker to go on with a lane, from wherever that has got to."""

    project: str
    job: str
    lane: int


def store(job: JobItem, items: Sequence[Json]) -> None:
    """Puts the items in S3, and notes them on `job`, in memory only."""
    lanes: list[list[tuple[int, Json]]] = [[] for _ in range(LANES)]
    for position, item in enumerate(items, start=1):
        # Items with the same external id take the same lane, so the second finds the first.
        name = integer_as_digits(item.get("id")) if isinstance(item, dict) else None
        spread = zlib.crc32(name.encode("utf-8", "surrogatepass")) if isinstance(name, str) else position
        lanes[spread % LANES].append((position, item))
    job.totals = [len(lane) for lane in lanes]
    if items:
        job.checkpoint = blobs.put_object(blobs.compress(lanes), f"batches/{job.project}/{job.job_id}")


def load(job: JobItem, lane: int) -> list[tuple[int, Json]]:
    """The lane's items, each with its position in the job."""
    return [(position, item) for position, item in blobs.decompress(blobs.get_object(job.checkpoint))[lane]]


def send_turns(job: JobItem, lanes: Iterable[int], occasion: str) -> None:
    """SQS drops a turn that was sent for the same occasion just before."""
    messages = (
        queues.Message(
            Turn(job.project, job.job_id, lane)._asdict(),
            group=f"{job.project}-{lane}",
            deduplication_id=f"{job.job_id}-{lane}-{occasion}",
        )
        for lane in lanes
    )
    queues.send(settings.current().media_queue, messages)
