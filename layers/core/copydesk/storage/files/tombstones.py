"""What takes the place of a deleted document's head, until all that hung under it is gone."""

from typing import Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.domain.documents.document import Actor, Document
from copydesk.domain.instants import Instant
from copydesk.storage import table, timers
from copydesk.storage.documents import heads
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.items import Item, Key
from copydesk.storage.transactions import Write


class DeletedDocumentItem(Item):
    """In no listing's index. It keeps the document's id taken."""

    KIND = "deleted-document"

    uuid = UnicodeAttribute()
    actor = ActorAttribute()
    emptied = BooleanAttribute(null=True)

    @classmethod
    def key(cls, project: str, document_id: int) -> Key[Self]:
        head = heads.HeadItem.key(project, document_id)
        return Key(cls, head.pk, head.sk)

    @property
    def project(self) -> str:
        return self.pk.partition("#")[0]

    @property
    def document_id(self) -> int:
        return int(self.pk.rpartition("#")[2])


def put(document: Document, actor: Actor, now: Instant) -> Write:
    item = DeletedDocumentItem.key(document.project, document.id).new(uuid=document.uuid, actor=actor, due_at=now)
    return table.put(item, heads.unchanged(document))


def mark_emptied(tombstone: DeletedDocumentItem, remove_at: Instant) -> Write:
    key = DeletedDocumentItem.key(tombstone.project, tombstone.document_id)
    actions = [DeletedDocumentItem.emptied.set(True), *timers.set_due(key, remove_at)]
    return table.update(key, actions, (Item.kind == tombstone.KIND) & DeletedDocumentItem.emptied.does_not_exist())


def remove(tombstone: DeletedDocumentItem) -> Write:
    key = DeletedDocumentItem.key(tombstone.project, tombstone.document_id)
    return table.delete(key, (Item.kind == tombstone.KIND) & (Item.due_at == tombstone.due_at))


def reminder(project: str, document_id: int, due_at: Instant) -> timers.Reminder:
    return DeletedDocumentItem.key(project, document_id), due_at
