"""Finding a document or file by its UUID. A generated UUID holds its owner's number; one that a client chose needs an
alias, which is an item that gives the number.

An alias outlasts its owner until the clean-up, so whoever follows one compares the UUID that it finds.
"""

from collections.abc import Callable
from typing import Literal, Self, TypeAlias, TypeVar
from uuid import UUID

from copydesk.domain.documents.document import Document
from copydesk.domain.files.records import File, number_in
from copydesk.storage import ids, table, transactions
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files.file_items import FileItem
from copydesk.storage.items import IntAttribute, Item, Key
from copydesk.storage.transactions import Write

OwnerKind: TypeAlias = Literal["doc", "file"]
OwnerT = TypeVar("OwnerT", HeadItem, FileItem)


class AliasItem(Item):
    KIND = "alias"

    number = IntAttribute()

    @classmethod
    def key(cls, project: str, owner: OwnerKind, uuid: str) -> Key[Self]:
        return Key(cls, f"{project}#alias#{owner}#{uuid}", "alias")


def find_document(project: str, uuid: UUID) -> tuple[Document | None, AliasItem | None]:
    """The document, and the alias that `claim` needs if there is no document."""
    alias_key = AliasItem.key(project, "doc", str(uuid))
    item, alias = _find(uuid, alias_key, ids.document_id_in(uuid), lambda number: HeadItem.key(project, number))
    return item.document() if item else None, alias


def find_file(project: str, uuid: UUID) -> tuple[File | None, AliasItem | None]:
    """The file, and the alias that `claim` needs if there is no file."""
    alias_key = AliasItem.key(project, "file", str(uuid))
    item, alias = _find(uuid, alias_key, number_in(uuid), lambda number: FileItem.key(project, number))
    return item.file() if item else None, alias


def claim(project: str, owner: OwnerKind, uuid: str, before: AliasItem | None, number: int) -> Write:
    """`before` is the alias as it was when the UUID was found to be free."""
    item = AliasItem.key(project, owner, uuid).new(number=number)
    return table.put(item, AliasItem.number == before.number if before else table.ABSENT)


def release(project: str, owner: OwnerKind, uuid: str, number: int) -> None:
    """Leaves it if a newer owner has claimed it."""
    key = AliasItem.key(project, owner, uuid)
    if table.get(key):
        transactions.try_commit(table.delete(key, AliasItem.number == number))


def _find(
    uuid: UUID, alias_key: Key[AliasItem], embedded: int, key_of: Callable[[int], Key[OwnerT]]
) -> tuple[OwnerT | None, AliasItem | None]:
    found = table.get_many([alias_key, key_of(embedded)])
    alias = found[alias_key]
    item = table.get(key_of(alias.number)) if alias else found[key_of(embedded)]
    return item if item and item.uuid == str(uuid) else None, alias
