"""The writes of a restore. Until the last one, a marker takes the place of the project's own item.

So the name is taken, but no token works and nothing of the half-restored project can be read.
"""

from collections.abc import Sequence
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.storage import table
from copydesk.storage.backups import left_out, raw_items
from copydesk.storage.items import RESTORED, Item, Key, RawItem
from copydesk.storage.projects.items import ConfigItem, ProjectItem, TokenItem
from copydesk.storage.transactions import Write


class RestoreItem(Item):
    KIND = "restore"

    backup_id = UnicodeAttribute()

    @classmethod
    def key(cls, project: str) -> Key[Self]:
        own = ProjectItem.key(project)
        return Key(cls, own.pk, own.sk)


def is_unfinished(project: str) -> bool:
    return table.get(RestoreItem.key(project)) is not None


def begin(project: str, backup_id: str, *, in_place_of: ProjectItem | None) -> Write:
    """Fails if the name is taken by anything but `in_place_of` or an unfinished restore of this backup."""
    free = table.ABSENT | (RestoreItem.backup_id == backup_id)
    condition = ProjectItem.config_revision == in_place_of.config_revision if in_place_of else free
    return table.put(RestoreItem.key(project).new(backup_id=backup_id), condition)


def write(raws: Sequence[RawItem]) -> None:
    raw_items.write([raw | {RESTORED: {"BOOL": True}} for raw in raws])


def finish(project: ProjectItem, backup_id: str) -> Write:
    return table.put(project, RestoreItem.backup_id == backup_id)


def project_in(raw: RawItem) -> ProjectItem | None:
    return ProjectItem.from_raw(raw) if raw.get("kind") == {"S": ProjectItem.KIND} else None


def wakes_scheduler(raw: RawItem) -> bool:
    return "due_at" in raw


def has_only_tokens_and_config(project: str) -> bool:
    kinds = {ProjectItem.KIND, ConfigItem.KIND, TokenItem.KIND, *left_out.KINDS}
    return all(raw["kind"]["S"] in kinds for raw in raw_items.of_project(project))
