"""Where an undo finds a run of documents with their past, and how it removes them."""

from collections.abc import Iterable

from copydesk.domain.documents.document import Actor, Change, Document
from copydesk.domain.instants import Instant
from copydesk.storage import table
from copydesk.storage.documents import heads, identities
from copydesk.storage.documents.reserved_ids import ReservedIdItem
from copydesk.storage.documents.revisions import RevisionItem
from copydesk.storage.files import metadata_items, tombstones
from copydesk.storage.files.file_items import SlotsItem
from copydesk.storage.imports.document_stores import Damaged, Outdated
from copydesk.storage.items import Item, Key
from copydesk.storage.transactions import Write

# The most revisions that are deleted along with their head. A longer history is left to the scheduler's clean-up.
_MOST_REVISIONS = 20


class UndoStore:
    """Reads the documents in three round trips."""

    def __init__(self, project: str, document_ids: Iterable[int]) -> None:
        self.documents = {one.id: one for one in heads.get_many(project, document_ids).values() if one.has_draft}
        documents = self.documents.values()
        self._identities = identities.read_many(project, (one.external_id for one in documents))
        latest = [RevisionItem.key(one, one.version) for one in documents]
        self._found = table.get_many([*latest, *(key for one in documents for key in _attachments(one))])

    def revision(self, document: Document, version: int) -> RevisionItem:
        key = RevisionItem.key(document, version)
        if item := self._found[key] or table.get(key):
            return item
        if heads.get(document.project, document.id) != document:
            raise Outdated
        raise Damaged(f"version {version}")

    def has_files(self, document: Document) -> bool:
        """Or metadata of the files API."""
        return any(key in self._found for key in _attachments(document))

    def is_name_free(self, document: Document, system_name: str) -> bool:
        return system_name not in self._identities[document.external_id].owners

    def remove_draft(self, change: Change) -> list[Write]:
        """The revisions stay, and a later import's versions go on from them."""
        after, identity = change.document, self._identities[change.document.external_id]
        renamed = identity.with_owner(after.system_name, after.id)
        return [heads.put(after), *([identities.write(identity, renamed)] if renamed != identity else [])]

    def remove(self, document: Document, actor: Actor, now: Instant) -> list[Write]:
        """Fails if a file has come meanwhile. The id is free at once, so the same entry can be imported again."""
        identity = self._identities[document.external_id]
        writes = [
            identities.write(identity, identity.without(document.id).with_former(document.system_name, document.id)),
            *(table.check(key, table.ABSENT) for key in _attachments(document)),
        ]
        if document.version > _MOST_REVISIONS:
            return [*writes, tombstones.put(document, actor, now)]
        placeholder = ReservedIdItem.key(document.project, document.id).new(actor=actor)
        history = (table.delete(RevisionItem.key(document, version + 1)) for version in range(document.version))
        return [*writes, table.put(placeholder, heads.unchanged(document)), *history]


def _attachments(document: Document) -> list[Key[Item]]:
    return [SlotsItem.key(document.project, document.id), metadata_items.of_document(document.project, document.id)]
