from copydesk.domain.json_values import JsonObject
from copydesk.http.schemas import DEFINITION, ID, INTEGER, TEXT, TIME, described, list_of, named, record, response
from documents_api.schemas.documents import REFERENCE

REFERRER = named("Referrer", record({"id": {"type": ["string", "integer"]}, "references": list_of(REFERENCE)}))

_INDEX = record({"startedAt": TIME, "entries": INTEGER, "bytes": INTEGER})
INDEX_STATUS = named("SearchIndex", record({}, {"serving": _INDEX, "building": _INDEX}))


def found(document: JsonObject) -> JsonObject:
    ids = dict.fromkeys(("documentId", "projectId"), described(ID, "With `fields=id`."))
    return record(
        {}, document[DEFINITION]["properties"] | ids | {"highlight": described(TEXT, "With `highlight=true`.")}
    )


def results_response(description: str, item: JsonObject) -> JsonObject:
    wrapped = record({"results": list_of(item), "total": INTEGER}, {"cursor": TEXT})
    shapes = [described(wrapped, "From version 2026-01."), described(list_of(item), "Before version 2026-01.")]
    return response(description, {"oneOf": shapes}, {"X-Cursor": "If the list goes on: the `after` of its next page."})
