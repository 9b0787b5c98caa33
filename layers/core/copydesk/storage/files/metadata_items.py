"""Metadata: one item for each owner, and for documents a list of those that have each key."""

from collections.abc import Iterator

from copydesk.domain.files.metadata import Entries
from copydesk.storage import table
from copydesk.storage.documents import heads
from copydesk.storage.files import file_items
from copydesk.storage.items import IntAttribute, Item, JsonAttribute, Key


class MetadataItem(Item):
    KIND = "metadata"

    entries = JsonAttribute()
    stamp = IntAttribute()


class KeyHolderItem(Item):
    KIND = "metadata-key"


def of_document(project: str, document_id: int) -> Key[MetadataItem]:
    return Key(MetadataItem, heads.partition(project, document_id), "metadata")


def of_file(project: str, file_number: int) -> Key[MetadataItem]:
    return Key(MetadataItem, file_items.partition(project, file_number), "metadata")


def of_version(project: str, file_number: int, number: int) -> Key[MetadataItem]:
    return Key(MetadataItem, file_items.partition(project, file_number), f"metadata#{number:010}")


def entries_of(item: MetadataItem | None) -> Entries:
    return item.entries if item else {}


def replace(key: Key[MetadataItem], before: MetadataItem | None, entries: Entries) -> table.Write:
    item = key.new(entries=entries, stamp=before.stamp + 1 if before else 1)
    return table.put(item, MetadataItem.stamp == before.stamp if before else table.ABSENT)


def holder(project: str, key: str, document_id: int) -> Key[KeyHolderItem]:
    return Key(KeyHolderItem, _holders_partition(project, key), str(document_id))


def holders(project: str, key: str) -> Iterator[int]:
    """Document ids, with those of deleted documents until their clean-up."""
    return (int(item.sk) for item in table.query(KeyHolderItem, Item.pk == _holders_partition(project, key)))


def _holders_partition(project: str, key: str) -> str:
    return f"{project}#metadata-key#{key}"
