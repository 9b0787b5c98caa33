"""The items of an import job: the job, how far each lane has got, and the logs."""

from typing import Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.storage import table
from copydesk.storage.blobs import BlobItem
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key

STARTED, SUCCESS, FAILED = "started", "success", "failed"


class JobItem(Item):
    """Written only as entries are added and at the end, so that lanes never contend for it."""

    KIND = "job"

    state = UnicodeAttribute()
    system_name = UnicodeAttribute()
    dry_run = BooleanAttribute()
    webhook = UnicodeAttribute(null=True)
    context = JsonAttribute(null=True)
    created_at = InstantAttribute()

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
    finished_at = InstantAttribute(null=True)
    overview = JsonAttribute(null=True)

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


class LaneItem(Item):
    """Moves in the same transaction as the documents and their logs, which is why a redelivery changes nothing."""

    KIND = "lane"

    done = IntAttribute(default=0)
    counts = JsonAttribute(default=dict)
    # Set when the job is given up on.
    closed = BooleanAttribute(null=True)

    @classmethod
    def key(cls, project: str, job_id: str, lane: int) -> Key[Self]:
        return Key(cls, f"{project}#job#{job_id}#lane#{lane}", "lane")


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


def lanes_of(job: JobItem) -> dict[int, LaneItem]:
    """The lanes that have entries."""
    keys = {lane: LaneItem.key(job.project, job.job_id, lane) for lane, total in enumerate(job.totals) if total}
    found = table.get_many(keys.values())
    return {lane: found[key] or key.new() for lane, key in keys.items()}
