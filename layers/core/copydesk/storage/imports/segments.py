"""A job's entries on their way to the workers.

Entries are cut into segments. A segment is one S3 object that holds one batch of entries for each lane, and each lane
gets a message that says where its batch is.
"""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple, Self

from copydesk.domain import limits
from copydesk.domain.imports.retracted_later import bare_retraction
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk.domain.quick_json import quick_json
from copydesk.domain.shapes import integer_as_digits
from copydesk.storage import blobs, queues
from copydesk.storage.imports.jobs import JobItem

# These bound a worker's time and memory, however the entries fall on the lanes.
SEGMENT_ENTRIES = 1000
SEGMENT_BYTES = 8_000_000


@dataclass(frozen=True, slots=True)
class Submission:
    """An entry as it was handed in, unchecked, or the reason why there is none."""

    encoded: bytes = b"null"
    external_id: str | None = None
    line: int | None = None
    problem: str | None = None

    @classmethod
    def of(cls, entry: Json, line: int | None = None) -> Self:
        external_id = integer_as_digits(entry.get("id")) if isinstance(entry, dict) else None
        external_id = external_id if isinstance(external_id, str) else None
        encoded = quick_json(entry)
        if len(encoded) <= limits.ENTRY_BYTES:
            return cls(encoded, external_id, line)
        problem = f"The entry is too large: {len(encoded)} bytes, where a document's limit is {limits.DOCUMENT_BYTES}"
        # A retraction goes ahead without its body, in its document's lane.
        if (retraction := bare_retraction(entry)) and len(encoded := dump_json(retraction)) <= limits.ENTRY_BYTES:
            return cls(encoded, external_id, line, problem)
        return cls(dump_json({"id": external_id and external_id[: limits.EXTERNAL_ID_BYTES]}), None, line, problem)


class Queued(NamedTuple):
    """A submission as a worker gets it. `position` counts the job's entries from 1."""

    position: int
    line: int | None
    problem: str | None
    entry: Json


@dataclass(frozen=True)
class LaneBatch:
    """One lane's entries from one segment. A batch of none is a probe: it asks whether the lane has got this far."""

    project: str
    job: str
    lane: int
    # How many of the lane's entries come before these.
    offset: int
    count: int = 0
    segment: int = 0
    object_key: str = ""
    start: int = 0
    end: int = 0
    lane_set: str | None = None

    @classmethod
    def parse(cls, body: JsonObject) -> Self:
        return cls(**body)

    @classmethod
    def probe(cls, job: JobItem, lane: int) -> Self:
        return cls(job.project, job.job_id, lane, offset=job.totals[lane], lane_set=job.lane_set)

    def message(self, occasion: str) -> queues.Message:
        # A system's jobs share their lanes, which keeps a document's entries in order across jobs.
        group = f"{self.project}-{self.lane}" + (f".{self.lane_set}" if self.lane_set else "")
        return queues.Message(asdict(self), group=group, deduplication_id=f"{self.job}-{self.lane}-{occasion}")

    def load(self) -> list[Queued]:
        data = blobs.get_object(self.object_key, range(self.start, self.end))
        return [Queued(*row) for row in json.loads(zlib.decompress(data))]


def cut(submissions: Iterable[Submission]) -> Iterator[list[Submission]]:
    """The same submissions always give the same segments."""
    segment: list[Submission] = []
    size = 0
    for submission in submissions:
        segment.append(submission)
        size += len(submission.encoded)
        if len(segment) == SEGMENT_ENTRIES or size >= SEGMENT_BYTES:
            yield segment
            segment, size = [], 0
    if segment:
        yield segment


def store(job: JobItem, segment: Sequence[Submission]) -> list[LaneBatch]:
    """Puts the job's next segment in S3, and counts it on `job`, in memory only."""
    rows: dict[int, list[bytes]] = {}
    for position, submission in enumerate(segment, start=sum(job.totals) + 1):
        identity = submission.external_id
        spread = position if identity is None else zlib.crc32(identity.encode("utf-8", "surrogatepass"))
        head = dump_json([position, submission.line, submission.problem])
        rows.setdefault(spread % len(job.totals), []).append(b"%b,%b]" % (head[:-1], submission.encoded))
    parts = {lane: zlib.compress(b"[%b]" % b",".join(rows[lane]), level=1) for lane in sorted(rows)}
    object_key = blobs.put_object(b"".join(parts.values()), f"batches/{job.project}/{job.job_id}")

    batches, start = [], 0
    for lane, part in parts.items():
        count, end = len(rows[lane]), start + len(part)
        batches.append(
            replace(
                LaneBatch.probe(job, lane),
                count=count,
                segment=job.segments,
                object_key=object_key,
                start=start,
                end=end,
            )
        )
        start = end
    job.totals = [total + len(rows.get(lane, ())) for lane, total in enumerate(job.totals)]
    job.segments += 1
    return batches
