"""A file's own item, and the item that lists a document's files."""

from collections.abc import Iterable
from dataclasses import asdict, fields
from typing import Self, TypeAlias

from pynamodb.attributes import UnicodeAttribute
from pynamodb.expressions.condition import And, Condition

from copydesk.domain.files.records import File
from copydesk.domain.instants import Instant
from copydesk.storage import table, timers
from copydesk.storage.documents import heads
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

# A document's file numbers, by type id.
Slots: TypeAlias = dict[int, int]


class FileItem(Item):
    KIND = "file"

    project = UnicodeAttribute()
    number = IntAttribute()
    uuid = UnicodeAttribute()
    document_id = IntAttribute()
    document_uuid = UnicodeAttribute()
    type_id = IntAttribute()
    updated_at = InstantAttribute()
    stamp = IntAttribute()
    version_count = IntAttribute()
    latest = IntAttribute()

    @classmethod
    def key(cls, project: str, number: int) -> Key[Self]:
        return Key(cls, partition(project, number), "file")

    def file(self) -> File:
        return File(**{field.name: getattr(self, field.name) for field in fields(File)})


class DeletedFileItem(FileItem):
    """A file's item once it is deleted. Readers don't see it, and the scheduler clears away what hangs under it."""

    KIND = "deleted-file"


class SlotsItem(Item):
    """A condition on this item is what keeps a document from having two files of one type."""

    KIND = "file-slots"

    slots = JsonAttribute()

    @classmethod
    def key(cls, project: str, document_id: int) -> Key[Self]:
        return Key(cls, heads.partition(project, document_id), "files")


_EXISTS = FileItem.kind == FileItem.KIND


def partition(project: str, number: int) -> str:
    return f"{project}#file#{number}"


def get_many(project: str, numbers: Iterable[int]) -> list[File]:
    """Those that exist, in the order given."""
    keys = [FileItem.key(project, number) for number in numbers]
    found = table.get_many(keys)
    return [item.file() for key in keys if (item := found[key])]


def put(file: File) -> Write:
    """Stores a file that was changed from what was read, on condition that no one has written it since."""
    item = FileItem.key(file.project, file.number).new(**asdict(file) | {"stamp": file.stamp + 1})
    return table.put(item, _unchanged(file) if file.stamp else table.ABSENT)


def check_unchanged(file: File) -> Write:
    return table.check(FileItem.key(file.project, file.number), _unchanged(file))


def check_exists(file: File) -> Write:
    return table.check(FileItem.key(file.project, file.number), _EXISTS)


def mark_deleted(project: str, number: int, now: Instant) -> Write:
    key = DeletedFileItem.key(project, number)
    return table.update(key, timers.set_due(key, now), _EXISTS)


def deletion_reminder(project: str, number: int, due_at: Instant) -> timers.Reminder:
    return DeletedFileItem.key(project, number), due_at


def remove_deleted(file: File) -> Write:
    return table.delete(DeletedFileItem.key(file.project, file.number), Item.kind == DeletedFileItem.KIND)


def slots_of(item: SlotsItem | None) -> Slots:
    return dict(item.slots) if item else {}


def get_slots(project: str, document_id: int) -> Slots:
    return slots_of(table.get(SlotsItem.key(project, document_id)))


def replace_slots(project: str, document_id: int, before: Slots, after: Slots) -> Write:
    key = SlotsItem.key(project, document_id)
    unchanged = SlotsItem.slots == sorted(before.items()) if before else table.ABSENT
    return table.put(key.new(slots=sorted(after.items())), unchanged) if after else table.delete(key, unchanged)


def _unchanged(file: File) -> Condition:
    return And(_EXISTS, FileItem.stamp == file.stamp)
