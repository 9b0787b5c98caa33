"""What the files API sends."""

from copydesk.domain.files import limits
from copydesk.domain.json_values import JsonObject
from copydesk.http.schemas import (
    BOOLEAN,
    BYTES,
    INTEGER,
    TEXT,
    UUID,
    described,
    list_of,
    map_of,
    named,
    record,
    response,
)

_SHA = TEXT | {"pattern": "^[0-9a-f]{56}$"}
_SECOND = described(TEXT | {"pattern": r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$"}, "In UTC.")
TYPE_ID = INTEGER | {"minimum": limits.TYPE_IDS[0], "maximum": limits.TYPE_IDS[-1]}
PATH_PARAMETERS = {**dict.fromkeys(("docId", "fileId", "versionId"), UUID), "typeId": TYPE_ID, "sha": _SHA}

LOCATION = {"Location": "Its address."}
LINKS = {"Link": "One line for each related resource."}

METADATA = map_of(TEXT)
FILE_TYPE = named("FileType", record({"id": TYPE_ID, "name": TEXT, "mimetype": TEXT}))
DOCUMENT = named("FilesDocument", record({"id": UUID, "externalId": TEXT, "createdAt": _SECOND}))
FILE = named("File", record({"id": UUID, "docId": UUID, "typeId": TYPE_ID}))
VERSION = named("FileVersion", record({"id": UUID, "fileId": UUID, "createdAt": _SECOND, "contentsSha": _SHA}))
FILE_IMPORT = named(
    "FileImport",
    record(
        {
            **dict.fromkeys(("documentId", "fileId", "versionId"), UUID),
            "typeId": TYPE_ID,
            "contentsSha": _SHA,
            "newVersion": BOOLEAN,
            "indexed": BOOLEAN,
        }
    ),
)

GONE = response("It is gone.")
DOWNLOAD = {
    200: response("The bytes.", BYTES, {"ETag": "Their SHA-224."}, media_type="*/*"),
    206: response("The bytes that `Range` asks for.", BYTES, {"Content-Range": "Which."}, media_type="*/*"),
    304: response("`If-None-Match` names these bytes."),
    307: response("They are too large for the gateway.", headers={"Location": "Where to get them, without the token."}),
    416: response("`Range` is outside the file.", record({"code": INTEGER, "message": TEXT})),
}


def page_of(item: JsonObject) -> JsonObject:
    window = record({"limit": INTEGER, "offset": INTEGER})
    return response("A page.", record({"items": list_of(item), "total": INTEGER, "page": window}))
