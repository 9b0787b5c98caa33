"""What the documents API and its webhooks send."""

from typing import get_args

from copydesk.domain.documents.document import ActorType
from copydesk.domain.imports.applying import State
from copydesk.domain.json_values import JsonObject
from copydesk.domain.notifications.events import EventType
from copydesk.domain.notifications.transitions import DocumentEvent
from copydesk.storage.imports.jobs import FAILED, STARTED, SUCCESS
from scripts.openapi.vocabulary import (
    ANY,
    BOOLEAN,
    ID,
    INTEGER,
    OBJECT,
    TEXT,
    TIME,
    UUID,
    described,
    list_of,
    map_of,
    one_of,
    record,
    ref,
)

_OF_ANY_DOCUMENT = {
    **dict.fromkeys(("projectId", "channelId", "documentId"), ID),
    **dict.fromkeys(("contentType", "documentType", "title", "externalId"), TEXT),
    "design": record({"name": TEXT, "version": TEXT}),
    "updatedAt": TIME,
}
_OF_A_PUBLICATION = {
    "publicationId": ID,
    **{f"{which}PublicationDate": TIME for which in ("first", "last", "significant", "visible")},
}
_OF_A_DRAFT = {
    "version": INTEGER,
    "revisionId": ID,
    "systemName": TEXT,
    "checksum": TEXT,
    "uuid": UUID,
    "publishControl": record(
        {},
        {
            "embargo": record({"enforced": BOOLEAN}, {"reason": TEXT, "until": TIME}),
            "publishSchedule": record({"date": TIME}),
            "unpublishSchedule": record({"date": TIME}),
            "lastScheduleError": TEXT,
        },
    ),
}
_PROBLEMS = list_of(record({"pointer": TEXT, "message": TEXT}))


def _document(systemdata: str) -> JsonObject:
    parts = {
        "systemdata": ref(systemdata),
        "metadata": OBJECT,
        "content": list_of(ref("Component")),
        "references": list_of(ref("Reference")),
        "translations": list_of(OBJECT),
    }
    return described(record({}, parts), "`fields` picks among the keys. `translations` is there if it has any.")


SCHEMAS = {
    "Error": record({"status": INTEGER, "error": TEXT, "error_details": OBJECT}),
    "Publication": _document("PublicationSystemdata"),
    "Draft": _document("DraftSystemdata"),
    "PublicationSystemdata": record(_OF_ANY_DOCUMENT | _OF_A_PUBLICATION),
    "DraftSystemdata": record(_OF_ANY_DOCUMENT | _OF_A_DRAFT, _OF_A_PUBLICATION | {"storedTitle": TEXT}),
    "Component": record(
        {"id": TEXT, "component": TEXT, "identifier": TEXT},
        {
            "content": OBJECT,
            "containers": map_of(list_of(ref("Component"))),
            "styles": OBJECT,
            "conditions": record({}, {"dateTime": record({}, {"gte": TIME, "lt": TIME}), "brands": list_of(TEXT)}),
            "position": ANY,
            "data": ANY,
        },
    ),
    "Reference": record(
        {"id": {"type": ["string", "integer"]}, "type": TEXT, "location": TEXT},
        dict.fromkeys(("propertyName", "componentId", "componentName", "directiveName", "serviceName"), TEXT),
    ),
    "Revision": record(
        {
            "revisionId": ID,
            "version": INTEGER,
            "createdAt": TIME,
            "actor": record({"type": one_of(get_args(ActorType)), "id": TEXT}),
        }
    ),
    "PublicationEvent": record(
        {
            **dict.fromkeys(("id", "projectId", "channelId", "documentId", "publicationId"), ID),
            "createdAt": TIME,
            "contentType": TEXT,
            "documentType": TEXT,
            "eventType": one_of(EventType),
        }
    ),
    "ImportOverview": record({"total": INTEGER, "details": record(dict.fromkeys(State, INTEGER))}),
    "ImportLog": record(
        {"id": INTEGER, "state": one_of(State), "system_name": TEXT, "project_id": ID, "channel_id": ID},
        {
            **dict.fromkeys(("reason", "external_id", "title", "checksum"), TEXT),
            **dict.fromkeys(("document_id", "revision_id"), ID),
            **dict.fromkeys(("created_at", "updated_at"), TIME),
            "version": INTEGER,
            "line": INTEGER,
            "warnings": list_of(TEXT),
        },
    ),
    "ImportStatus": record(
        {"finished": BOOLEAN, "state": one_of((STARTED, SUCCESS, FAILED, "lost")), "id": TEXT},
        {
            "startedAt": TIME,
            "finishedAt": TIME,
            "dryRun": BOOLEAN,
            "reason": TEXT,
            "warnings": list_of(TEXT),
            "overview": ref("ImportOverview"),
            "logs": list_of(ref("ImportLog")),
            "cursor": TEXT,
        },
    ),
    "ProjectConfig": record({"$baseRevision": INTEGER}) | {"additionalProperties": True},
    "ConfigResult": record(
        {"ok": BOOLEAN, "plan": BOOLEAN},
        {
            "revisionNumber": INTEGER,
            "patches": list_of(
                record(
                    {"action": one_of(("add", "update", "remove")), "pointer": TEXT}, {"value": ANY, "valueBefore": ANY}
                )
            ),
            "schemaErrors": _PROBLEMS,
            "violations": _PROBLEMS,
        },
    ),
    "ImportWebhook": record(
        {
            "source": one_of(["livingdocs-document-import"]),
            "id": TEXT,
            "state": one_of((SUCCESS, FAILED)),
            "overview": ref("ImportOverview"),
            "context": OBJECT,
            "deliveryId": TEXT,
        }
    ),
    "DocumentWebhook": record(
        {
            "event": one_of(DocumentEvent),
            "deliveryId": TEXT,
            "projectId": ID,
            "projectHandle": TEXT,
            "webhookHandle": TEXT,
            "documentId": ID,
            "actor": record({"type": TEXT, "name": TEXT, "id": TEXT}),
        },
        {"publicationEvent": ref("PublicationEvent")},
    ),
}
