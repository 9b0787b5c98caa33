"""The links of a project's records: its config, its publication events and its jobs' logs."""

from collections.abc import Iterator
from typing import Any

from copydesk.storage import blobs
from copydesk.storage.backups.links.problems import Problem, left_over, missing, number_in, putting
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.imports.job_listings import JobListingItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem
from copydesk.storage.imports.log_items import LogItem
from copydesk.storage.notifications.events.items import PageItem, PointerItem, TailItem, page_of
from copydesk.storage.projects.items import ConfigItem, ProjectItem


def _project(item: ProjectItem, copy: ProjectCopy) -> Iterator[Problem]:
    if (config := ConfigItem.key(copy.project, item.config_revision)) not in copy:
        yield missing(item, config, f"The project has lost its config, revision {item.config_revision}")


def _tail(item: TailItem, copy: ProjectCopy) -> Iterator[Problem]:
    for number in range(page_of(item.last_id + 1)):
        if (page := PageItem.key(copy.project, number)) not in copy:
            yield missing(item, page, f"Page {number} of the publication events is lost")


def _page(item: PageItem, copy: ProjectCopy) -> Iterator[Problem]:
    number, tail_key = number_in(item), TailItem.key(copy.project)
    tail = copy[tail_key]
    if tail is None or number >= page_of(tail.last_id + 1):
        yield missing(item, tail_key, f"Page {number} of the publication events lies after their end")
        return
    rows = blobs.unpack(item)
    by_type = (PointerItem.by_type(copy.project, type_number, number) for type_number in {row[2] for row in rows})
    for pointer in (PointerItem.by_time(copy.project, rows[-1][0], number), *by_type):
        if pointer not in copy:
            description = f"A filter does not find page {number} of the publication events"
            yield missing(item, pointer, description, putting(pointer.new()))


def _pointer(item: PointerItem, copy: ProjectCopy) -> Iterator[Problem]:
    if (page := PageItem.key(copy.project, item.page)) not in copy:
        yield left_over(
            item, page, f"A filter leads to page {item.page} of the publication events, which does not exist"
        )


def _part_of_job(item: LaneItem | LogItem | JobListingItem, copy: ProjectCopy) -> Iterator[Problem]:
    job_id = item.job_id if isinstance(item, JobListingItem) else item.pk.split("#")[2]
    if (job := JobItem.key(copy.project, job_id)) not in copy:
        yield left_over(item, job, f"A record belongs to job {job_id}, which does not exist")


RULES: dict[type[Any], Any] = {
    ProjectItem: _project,
    TailItem: _tail,
    PageItem: _page,
    PointerItem: _pointer,
    LaneItem: _part_of_job,
    LogItem: _part_of_job,
    JobListingItem: _part_of_job,
}
