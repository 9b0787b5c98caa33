from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.entries import MediaState
from copydesk.http.schemas import (
    BOOLEAN,
    INTEGER,
    OBJECT,
    TEXT,
    TIME,
    described,
    list_of,
    named,
    one_of,
    record,
    response,
)

ASSET = named(
    "MediaAsset",
    record(
        {**dict.fromkeys(("key", "url", "filename", "mimeType"), TEXT), "size": INTEGER},
        dict.fromkeys(("width", "height"), INTEGER),
    ),
)
MEDIA_ENTRY = named(
    "MediaEntry",
    record(
        {
            "id": TEXT,
            "version": INTEGER,
            "mediaType": TEXT,
            "state": one_of(MediaState),
            "asset": ASSET,
            "metadata": OBJECT,
            "createdAt": TIME,
            "updatedAt": TIME,
        },
        {
            **dict.fromkeys(("systemName", "externalId", "revokeNote"), TEXT),
            **dict.fromkeys(("archived", "revoked"), BOOLEAN),
            "translations": list_of(record({"locale": TEXT, "metadata": OBJECT})),
        },
    ),
)
STORED_ENTRY_RESULT = named(
    "MediaEntryResult",
    record(
        {"ok": BOOLEAN, "status": INTEGER},
        {"id": TEXT, "record": MEDIA_ENTRY, "correlation": TEXT, "error": TEXT, "error_details": OBJECT},
    ),
)


def entries_response(description: str, item: JsonObject) -> JsonObject:
    shapes = [
        described(record({"results": list_of(item)}), "From version 2026-01."),
        described(record({"mediaLibraryEntries": list_of(item)}), "Before version 2026-01."),
    ]
    return response(description, {"oneOf": shapes})
