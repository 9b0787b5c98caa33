"""What a write to a document's head means to those who follow the repository."""

from dataclasses import dataclass
from enum import StrEnum

from copydesk.domain.documents.document import Actor, Document
from copydesk.domain.notifications.events import EventType, Occurrence


class DocumentEvent(StrEnum):
    CREATE = "document.create"
    UPDATE = "document.update"
    PUBLISH = "document.publish"
    UNPUBLISH = "document.unpublish"
    DELETE = "document.delete"

    @property
    def is_about_publication(self) -> bool:
        return self in {DocumentEvent.PUBLISH, DocumentEvent.UNPUBLISH}


@dataclass(frozen=True)
class Transition:
    """One write to a document with a draft."""

    # As the write left it or, if that deleted it, as it was.
    document: Document
    actor: Actor
    # The same however often the write is reported, and different for every other write.
    key: str
    events: tuple[DocumentEvent, ...]
    occurrence: Occurrence | None
    # None if the write made the draft.
    before: Document | None


def transition(before: Document | None, after: Document | None, actor: Actor) -> Transition | None:
    """None if the documents API shows no difference, as when only the document's files changed."""
    before, after = (side if side and side.has_draft else None for side in (before, after))
    document = after or before
    if document is None:
        return None
    key = f"{_lifetime_key(document)}#{after.version if after else 'deleted'}"
    if after is None and document.removed_version:
        # An undo has removed its draft once before.
        key += f"#{document.version}"
    is_renamed = bool(before and after and before.external_id != after.external_id)
    if before and after and before.version == after.version:
        if not is_renamed:
            return None
        key += f"#renamed#{after.stamp}"
    was, now = (side.publication_id if side else None for side in (before, after))
    occurrence = _occurrence(key, document, was, now) if was != now or is_renamed else None
    events = []
    if before is None:
        events.append(DocumentEvent.CREATE)
    elif after and (is_renamed or after.body_version != before.body_version or occurrence is None):
        events.append(DocumentEvent.UPDATE)
    if occurrence:
        events.append(DocumentEvent.PUBLISH if now else DocumentEvent.UNPUBLISH)
    if after is None:
        events.append(DocumentEvent.DELETE)
    return Transition(document, actor, key, tuple(events), occurrence, before)


def _lifetime_key(document: Document) -> str:
    """Tells a document from any deleted one. A generated UUID ends in the id; one that a client chose can come back."""
    is_generated = document.uuid.endswith(f"{document.id:012x}")
    return document.uuid if is_generated else f"{document.uuid}#{document.id}#{document.created_at}"


def _occurrence(key: str, document: Document, was: int | None, now: int | None) -> Occurrence | None:
    publication_id = now or was
    if publication_id is None:
        return None
    event_type = EventType.UNPUBLISH if now is None else EventType.UPDATE if was else EventType.PUBLISH
    return Occurrence(key, document.id, document.content_type, document.document_type, event_type, publication_id)
