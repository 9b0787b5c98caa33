from copydesk.domain.notifications.events import EventType
from copydesk.http.schemas import ID, TEXT, TIME, named, one_of, record

PUBLICATION_EVENT = named(
    "PublicationEvent",
    record(
        {
            **dict.fromkeys(("id", "projectId", "channelId", "documentId", "publicationId"), ID),
            "createdAt": TIME,
            "contentType": TEXT,
            "documentType": TEXT,
            "eventType": one_of(EventType),
        }
    ),
)
