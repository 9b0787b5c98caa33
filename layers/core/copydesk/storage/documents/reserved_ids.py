"""What stands in a head's place while its id is kept for a document that doesn't exist."""

from typing import Self

from pynamodb.attributes import UnicodeAttribute
from pynamodb.expressions.condition import Condition

from copydesk.storage import table
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.items import Item, Key


class ReservedIdItem(Item):
    """In no index, and no read takes it for a document. It keeps an entry with a `documentId` from taking the id."""

    KIND = "reserved-id"

    # The external id that references mean by this id. Without one, any document may take it.
    reserved_for = UnicodeAttribute(null=True)
    # The undo job that removed the document which had this id. The `document.delete` event names it.
    actor = ActorAttribute(null=True)

    @classmethod
    def key(cls, project: str, document_id: int) -> Key[Self]:
        return Key(cls, f"{project}#doc#{document_id}", "head")


def is_free_for(external_id: str, key: Key[ReservedIdItem], found: table.Found) -> bool:
    item = found[key]
    return item.reserved_for in {None, external_id} if item else key not in found


def free_for(external_id: str) -> Condition:
    """`is_free_for`, as a condition."""
    is_theirs = ReservedIdItem.reserved_for.does_not_exist() | (ReservedIdItem.reserved_for == external_id)
    is_free: Condition = table.ABSENT | ((Item.kind == ReservedIdItem.KIND) & is_theirs)
    return is_free
