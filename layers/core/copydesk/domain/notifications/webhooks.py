"""Which of a project's webhooks hear of a change to a document, and what they are told."""

from collections.abc import Iterable, Iterator

from copydesk.domain.documents.document import ActorType
from copydesk.domain.json_values import JsonObject
from copydesk.domain.notifications.deliveries import Delivery, delivery_id
from copydesk.domain.notifications.transitions import DocumentEvent, Transition
from copydesk.domain.projects.config.schema import Webhook, Webhooks

# The names that receivers written for Livingdocs test for.
_ACTOR_TYPES: dict[ActorType, str] = {"token": "api-client", "import": "importer", "drop": "importer"}


def active(webhooks: Webhooks) -> list[Webhook]:
    return [webhook for webhook in webhooks.configurations if webhook.active] if webhooks.active else []


def has_usable_secret(webhook: Webhook) -> bool:
    """An exported config may only refer to a secret that is kept elsewhere. Its receiver expects a signature."""
    return isinstance(webhook.secret, str | None)


def deliveries(
    webhooks: Iterable[Webhook], change: Transition, project_id: int, publication_event: JsonObject | None
) -> Iterator[Delivery]:
    document = change.document
    for webhook in webhooks:
        for event in change.events:
            if not _wants(webhook, event, document.content_type):
                continue
            payload: JsonObject = {
                "event": event,
                "deliveryId": delivery_id(document.project, webhook.handle, change.key, event),
                "projectId": project_id,
                "projectHandle": document.project,
                "webhookHandle": webhook.handle,
                "documentId": document.id,
                "actor": _actor(change),
            }
            if event.is_about_publication:
                payload["publicationEvent"] = publication_event
            yield Delivery.of(
                payload, project=document.project, subject=str(document.id), url=webhook.url, secret=webhook.secret
            )


def _wants(webhook: Webhook, event: DocumentEvent, content_type: str) -> bool:
    conditions = (wanted.conditions for wanted in webhook.events if wanted.name == event)
    return any(not one.content_types or content_type in one.content_types for one in conditions)


def _actor(change: Transition) -> JsonObject:
    actor = change.actor
    name = change.document.system_name if actor.type == "import" else actor.id
    return {"type": _ACTOR_TYPES.get(actor.type, actor.type), "name": name, "id": actor.id}
