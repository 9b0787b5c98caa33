"""The lists of a project's jobs: one of them all, and one for each run. A job joins them as it is created."""

from collections.abc import Iterator
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.storage import table
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Item, Key
from copydesk.storage.transactions import Write


class JobListingItem(Item):
    """An item and not an index, so that a list has every job that was acknowledged: undoing a run must miss none."""

    KIND = "job-listing"

    system_name = UnicodeAttribute()

    @classmethod
    def key(cls, project: str, run: str | None, place: str) -> Key[Self]:
        return Key(cls, f"{project}#jobs#{run}" if run else f"{project}#jobs", place)

    @property
    def job_id(self) -> str:
        return self.sk.rpartition("_")[2]


def place_of(job: JobItem) -> str:
    """Sorts jobs by their start."""
    return f"{job.created_at}_{job.job_id}"


def add(job: JobItem) -> list[Write]:
    keys = (JobListingItem.key(job.project, run, place_of(job)) for run in dict.fromkeys((None, job.run)))
    return [table.put(key.new(system_name=job.system_name)) for key in keys]


def newest_first(project: str, run: str | None, before: str | None, page_size: int) -> Iterator[JobListingItem]:
    """`before` is the place of a job, which is itself left out."""
    keys = JobListingItem.pk == JobListingItem.key(project, run, "").pk
    if before:
        keys &= JobListingItem.sk < before
    return table.query(JobListingItem, keys, reverse=True, page_size=page_size)
