"""The projects of a stack."""

from typing import NamedTuple

from copydesk.services.backups.progress import Progress, silent
from copydesk.storage.backups import raw_items


class ListedProject(NamedTuple):
    name: str
    id: int
    created_at: str


def list_projects(progress: Progress = silent) -> list[ListedProject]:
    with progress("Reading the table", raw_items.table_size()) as show:
        return sorted(ListedProject(one.name, one.project_id, one.created_at) for one in raw_items.projects(show))
