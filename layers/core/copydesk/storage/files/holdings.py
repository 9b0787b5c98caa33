"""What documents have in the files API, read for many documents at once."""

from collections.abc import Iterable
from typing import NamedTuple

from copydesk.domain.files.metadata import Entries
from copydesk.storage import table
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files import metadata_items
from copydesk.storage.files.file_items import SlotsItem

# Either function reads two items for each document, so this many take one round trip.
DOCUMENTS_AT_ONCE = 50


class Holdings(NamedTuple):
    document_id: int
    has_file: bool
    metadata: Entries


def of_documents(project: str, document_ids: Iterable[int]) -> list[Holdings]:
    keys = {one: (SlotsItem.key(project, one), metadata_items.of_document(project, one)) for one in document_ids}
    found = table.get_many(key for pair in keys.values() for key in pair)
    return [
        Holdings(one, slots in found, metadata_items.entries_of(found[metadata]))
        for one, (slots, metadata) in keys.items()
    ]


def metadata_of_existing(project: str, document_ids: Iterable[int]) -> list[Entries]:
    """Leaves out deleted documents, whose metadata stays until their clean-up."""
    keys = [(HeadItem.key(project, one), metadata_items.of_document(project, one)) for one in document_ids]
    found = table.get_many(key for pair in keys for key in pair)
    return [metadata_items.entries_of(found[metadata]) for head, metadata in keys if found[head]]
