"""Reading and changing the metadata of documents, files and versions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from copydesk import clock
from copydesk.domain.documents.document import Document
from copydesk.domain.errors import NotFound
from copydesk.domain.files.metadata import Entries, is_key, with_entry
from copydesk.domain.files.records import File, Version
from copydesk.domain.json_values import with_key
from copydesk.storage import transactions
from copydesk.storage.documents import heads
from copydesk.storage.files import file_items, metadata_items, version_items
from copydesk.storage.transactions import Write


@dataclass(frozen=True)
class Owner:
    place: metadata_items.Place
    # Goes with each change, so that no metadata appears after its owner's clean-up.
    exists: Write
    # Only documents can be listed by key.
    document: Document | None = None

    @classmethod
    def of_document(cls, document: Document) -> Self:
        place = metadata_items.of_document(document.project, document.id)
        return cls(place, heads.check_exists(document), document)

    @classmethod
    def of_file(cls, file: File) -> Self:
        return cls(metadata_items.of_file(file.project, file.number), file_items.check_exists(file))

    @classmethod
    def of_version(cls, version: Version) -> Self:
        return cls(metadata_items.of_version(version), version_items.check_exists(version))


def read(owner: Owner) -> Entries:
    return metadata_items.entries_of(metadata_items.get(owner.place))


def put(owner: Owner, key: str, value: str) -> None:
    _change(owner, key, lambda entries: with_entry(entries, key, value))


def delete(owner: Owner, key: str) -> None:
    _change(owner, key, lambda entries: with_key(entries, key, None))


def _change(owner: Owner, key: str, change: Callable[[Entries], Entries]) -> None:
    tries = clock.Tries("change this metadata")
    while tries.another():
        item = metadata_items.get(owner.place)
        before = metadata_items.entries_of(item)
        after = change(before)
        if after == before:
            return
        writes = [owner.exists, metadata_items.replace(owner.place, item, after)]
        if owner.document and (key in before) != (key in after):
            change_holders = metadata_items.add_holder if key in after else metadata_items.remove_holder
            writes.append(change_holders(owner.document.project, key, owner.document.id))
        try:
            transactions.commit(*writes)
        except transactions.ConditionFailed as failure:
            if 0 in failure.positions:
                raise NotFound("The metadata's owner has been deleted") from None
        else:
            return


def documents_with(project: str, key: str) -> list[str]:
    """Their UUIDs."""
    holders = metadata_items.holders(project, key) if is_key(key) else ()
    return [document.uuid for document in heads.get_many(project, holders).values()]
