"""The requests that Copydesk itself sends."""

from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.events import MediaEvent
from copydesk.domain.notifications.transitions import DocumentEvent
from copydesk.http.schemas import ID, OBJECT, TEXT, list_of, named, one_of, record, response
from copydesk.storage.imports.jobs import FAILED, SUCCESS
from documents_api.media_import_routes import MEDIA_OVERVIEW
from documents_api.schemas.imports import IMPORT_OVERVIEW
from documents_api.schemas.notifications import PUBLICATION_EVENT

IMPORT_WEBHOOK = named(
    "ImportWebhook",
    record(
        {
            "source": one_of(f"livingdocs-{noun}-import" for noun in ("document", "image", "video", "file")),
            "id": TEXT,
            "state": one_of((SUCCESS, FAILED)),
            "overview": {"anyOf": [IMPORT_OVERVIEW, MEDIA_OVERVIEW]},
            "context": OBJECT,
            "deliveryId": TEXT,
        }
    ),
)
_OF_ANY_EVENT = {
    "deliveryId": TEXT,
    "projectId": ID,
    "projectHandle": TEXT,
    "webhookHandle": TEXT,
    "actor": record({"type": TEXT, "name": TEXT, "id": TEXT}),
}
DOCUMENT_WEBHOOK = named(
    "DocumentWebhook",
    record(
        {"event": one_of(DocumentEvent), "documentId": ID} | _OF_ANY_EVENT,
        {"publicationEvent": PUBLICATION_EVENT, "metadataPropertyChanges": list_of(TEXT)},
    ),
)
MEDIA_WEBHOOK = named("MediaWebhook", record({"event": one_of(MediaEvent), "mediaId": TEXT} | _OF_ANY_EVENT))
_SIGNATURE = {"x-livingdocs-signature": "With a secret: `sha256=` and the body's HMAC in hex."}


def _webhook(summary: str, schema: JsonObject, headers: dict[str, str]) -> JsonObject:
    headers = {"X-Copydesk-Delivery-Id": "The body's `deliveryId`, which every retry repeats."} | headers
    operation = {
        "tags": ["Webhooks"],
        "summary": summary,
        "parameters": [
            {"name": name, "in": "header", "description": text, "schema": TEXT} for name, text in headers.items()
        ],
        "requestBody": {"required": True, "content": {"application/json": {"schema": schema}}},
        "responses": {"2XX": response("Received. After any other answer it is sent again.")},
    }
    return {"post": operation}


WEBHOOKS = {
    "import": _webhook("An import job has finished.", IMPORT_WEBHOOK, {}),
    "document": _webhook("A document has changed.", DOCUMENT_WEBHOOK, _SIGNATURE),
    "media": _webhook("An entry of the media library has changed.", MEDIA_WEBHOOK, _SIGNATURE),
}
