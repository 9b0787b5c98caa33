"""An import job's logs: what became of each entry."""

import itertools
from collections.abc import Iterator
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.domain.json_values import JsonObject
from copydesk.storage import blobs, table
from copydesk.storage.blobs import BlobItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Key
from copydesk.storage.transactions import Write


class LogItem(BlobItem):
    """The logs of the entries that one transaction dealt with."""

    KIND = "logs"

    # The states among them, for a query's filter.
    states = UnicodeAttribute()

    @classmethod
    def key(cls, project: str, job_id: str, segment: int, lane: int = 0, done: int = 0) -> Key[Self]:
        return Key(cls, f"{project}#job#{job_id}#logs", f"{segment:08}#{lane:03}#{done:010}")

    @property
    def segment(self) -> int:
        return int(self.sk.partition("#")[0])


def put(job: JobItem, segment: int, lane: int, done: int, logs: list[JsonObject]) -> Write:
    """`done` is how many of the lane's entries came before these."""
    states = dict.fromkeys(log["state"] for log in logs)
    stored = blobs.pack(logs, f"bodies/{job.project}/logs/{job.job_id}")
    key = LogItem.key(job.project, job.job_id, segment, lane, done)
    return table.put(key.new(states=f",{','.join(states)},", **stored))


def by_segment(job: JobItem, first_segment: int, state: str | None) -> Iterator[tuple[int, list[JsonObject]]]:
    """Each segment's number and its logs in entry order. With `state`, only the logs in that state."""
    first = LogItem.key(job.project, job.job_id, first_segment)
    items = table.query(
        LogItem,
        (LogItem.pk == first.pk) & (LogItem.sk >= first.sk),
        where=LogItem.states.contains(f",{state},") if state else None,
    )
    for segment, of_segment in itertools.groupby(items, lambda item: item.segment):
        logs = (log for item in of_segment for log in blobs.unpack(item) if state in {None, log["state"]})
        yield segment, sorted(logs, key=lambda log: log["id"])
