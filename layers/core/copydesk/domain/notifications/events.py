"""Publication events: the numbered record of what became public, changed in public, or stopped being so."""

from dataclasses import dataclass
from enum import StrEnum

from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject


class EventType(StrEnum):
    PUBLISH = "publish"
    UPDATE = "update"
    UNPUBLISH = "unpublish"


@dataclass(frozen=True, slots=True)
class Occurrence:
    """An event that has no id yet. `key` tells it from every other."""

    key: str
    document_id: int
    content_type: str
    document_type: str
    event_type: EventType
    # Of an unpublish, the publication that it ended.
    publication_id: int
    # Whether the document came into being with it, as the documents of an archive do.
    is_of_new_document: bool = False

    def as_event(self, event_id: int, created_at: Instant) -> "Event":
        return Event(
            id=event_id,
            created_at=created_at,
            document_id=self.document_id,
            content_type=self.content_type,
            document_type=self.document_type,
            event_type=self.event_type,
            publication_id=self.publication_id,
        )


@dataclass(frozen=True, slots=True)
class Event:
    id: int
    created_at: Instant
    document_id: int
    content_type: str
    document_type: str
    event_type: EventType
    publication_id: int

    def as_json(self, project_id: int) -> JsonObject:
        return {
            "id": self.id,
            "createdAt": self.created_at,
            "projectId": project_id,
            "channelId": project_id,
            "documentId": self.document_id,
            "contentType": self.content_type,
            "documentType": self.document_type,
            "eventType": self.event_type,
            "publicationId": self.publication_id,
        }
