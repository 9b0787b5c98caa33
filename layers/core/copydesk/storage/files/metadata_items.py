"""Metadata: one item for each owner, and for documents a list of those that have each key."""

from collections.abc import Iterator
from typing import TypeAlias

from copydesk.domain.files.metadata import Entries
from copydesk.domain.files.records import Version
from copydesk.storage import table
from copydesk.storage.documents import heads
from copydesk.storage.files import file_items
from copydesk.storage.items import IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.transactions import Write


class MetadataItem(Item):
    KIND = "metadata"

    entries = JsonAttribute()
    stamp = IntAttribute()


class KeyHolderItem(Item):
    KIND = "metadata-key"


# Whose metadata is meant. Only this module makes one or looks inside it.
Place: TypeAlias = Key[MetadataItem]


def of_document(project: str, document_id: int) -> Place:
    return Key(MetadataItem, heads.partition(project, document_id), "metadata")


def of_file(project: str, file_number: int) -> Place:
    return Key(MetadataItem, file_items.partition(project, file_number), "metadata")


def of_version(version: Version) -> Place:
    partition = file_items.partition(version.file.project, version.file.number)
    return Key(MetadataItem, partition, f"metadata#{version.number:010}")


def get(place: Place) -> MetadataItem | None:
    return table.get(place)


def entries_of(item: MetadataItem | None) -> Entries:
    return item.entries if item else {}


def replace(place: Place, before: MetadataItem | None, entries: Entries) -> Write:
    item = place.new(entries=entries, stamp=before.stamp + 1 if before else 1)
    return table.put(item, MetadataItem.stamp == before.stamp if before else table.ABSENT)


def delete(place: Place) -> Write:
    return table.delete(place)


def add_holder(project: str, key: str, document_id: int) -> Write:
    """Lists the document among those that have this metadata key."""
    return table.put(holder_key(project, key, document_id).new())


def remove_holder(project: str, key: str, document_id: int) -> Write:
    return table.delete(holder_key(project, key, document_id))


def holders(project: str, key: str) -> Iterator[int]:
    """Document ids, with those of deleted documents until their clean-up."""
    return (int(item.sk) for item in table.query(KeyHolderItem, Item.pk == _holders_partition(project, key)))


def holder_key(project: str, key: str, document_id: int) -> Key[KeyHolderItem]:
    return Key(KeyHolderItem, _holders_partition(project, key), str(document_id))


def _holders_partition(project: str, key: str) -> str:
    return f"{project}#metadata-key#{key}"
