from typing import get_args

from copydesk.domain.documents.document import ActorType
from copydesk.domain.json_values import JsonObject
from copydesk.http.schemas import (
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
    named,
    one_of,
    record,
    ref,
)

ID_PARAMETERS = dict.fromkeys(("documentId", "revisionId"), ID | {"minimum": 1})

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
PUBLICATION_SYSTEMDATA = named("PublicationSystemdata", record(_OF_ANY_DOCUMENT | _OF_A_PUBLICATION))
DRAFT_SYSTEMDATA = named(
    "DraftSystemdata",
    record(_OF_ANY_DOCUMENT | _OF_A_DRAFT, _OF_A_PUBLICATION | {"storedTitle": TEXT, "formerPaths": list_of(TEXT)}),
)
COMPONENT = named(
    "Component",
    record(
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
)
REFERENCE = named(
    "Reference",
    record(
        {"id": {"type": ["string", "integer"]}, "type": TEXT, "location": TEXT},
        dict.fromkeys(("propertyName", "componentId", "componentName", "directiveName", "serviceName"), TEXT),
    ),
)
REVISION = named(
    "Revision",
    record(
        {
            "revisionId": ID,
            "version": INTEGER,
            "createdAt": TIME,
            "actor": record({"type": one_of(get_args(ActorType)), "id": TEXT}),
        }
    ),
)


def _document(systemdata: JsonObject) -> JsonObject:
    parts = {
        "systemdata": systemdata,
        "metadata": OBJECT,
        "content": list_of(COMPONENT),
        "references": list_of(REFERENCE),
        "translations": list_of(OBJECT),
        "html": described(TEXT, "The content, rendered. Only if `fields` asks for it."),
        "omitted": described(list_of(TEXT), "What was left out, as the document would not fit a response with it."),
    }
    return described(record({}, parts), "`fields` picks among the keys. `translations` is there if it has any.")


PUBLICATION = named("Publication", _document(PUBLICATION_SYSTEMDATA))
DRAFT = named("Draft", _document(DRAFT_SYSTEMDATA))
