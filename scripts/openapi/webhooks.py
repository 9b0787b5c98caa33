"""The requests that Copydesk itself sends."""

from copydesk.domain.json_values import JsonObject
from copydesk.domain.notifications.transitions import DocumentEvent
from copydesk.http.schemas import ID, OBJECT, TEXT, named, one_of, record, response
from copydesk.storage.imports.jobs import FAILED, SUCCESS
from documents_api.schemas.imports import IMPORT_OVERVIEW
from documents_api.schemas.notifications import PUBLICATION_EVENT

IMPORT_WEBHOOK = named(
    "ImportWebhook",
    record(
        {
            "source": one_of(["livingdocs-document-import"]),
            "id": TEXT,
            "state": one_of((SUCCESS, FAILED)),
            "overview": IMPORT_OVERVIEW,
            "context": OBJECT,
            "deliveryId": TEXT,
        }
    ),
)
DOCUMENT_WEBHOOK = named(
    "DocumentWebhook",
    record(
        {
            "event": one_of(DocumentEvent),
            "deliveryId": TEXT,
            "projectId": ID,
            "projectHandle": TEXT,
            "webhookHandle": TEXT,
            "documentId": ID,
            "actor": record({"type": TEXT, "name": TEXT, "id": TEXT}),
        },
        {"publicationEvent": PUBLICATION_EVENT},
    ),
)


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
    "document": _webhook(
        "A document has changed.",
        DOCUMENT_WEBHOOK,
        {"x-livingdocs-signature": "With a secret: `sha256=` and the body's HMAC in hex."},
    ),
}
