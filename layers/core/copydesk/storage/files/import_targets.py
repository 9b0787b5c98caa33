"""What a file import reads before it writes. Each function takes one round trip."""

from copydesk.domain.documents.document import Document
from copydesk.domain.files.records import File
from copydesk.domain.files.types import FileTypes
from copydesk.storage import table
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files import file_items, metadata_items, types
from copydesk.storage.files.file_items import FileItem, Slots, SlotsItem
from copydesk.storage.files.metadata_items import MetadataItem


def document_slots_and_types(project: str, document_id: int) -> tuple[Document | None, Slots, FileTypes]:
    head_key, slots_key = HeadItem.key(project, document_id), SlotsItem.key(project, document_id)
    types_key = types.TypesItem.key(project)
    found = table.get_many([head_key, slots_key, types_key])
    head = found[head_key]
    return head.document() if head else None, file_items.slots_of(found[slots_key]), types.of(found[types_key])


def file_and_metadata(project: str, number: int) -> tuple[File | None, MetadataItem | None]:
    file_key, metadata_key = FileItem.key(project, number), metadata_items.of_file(project, number)
    found = table.get_many([file_key, metadata_key])
    item = found[file_key]
    return item.file() if item else None, found[metadata_key]
