"""Which of a project's webhooks hear of a change to a document or a media entry, and what they are told."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from copydesk.domain.documents.document import Actor, ActorType
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.events import MediaChange
from copydesk.domain.notifications.deliveries import Delivery, delivery_id
from copydesk.domain.notifications.transitions import DocumentEvent, Transition
from copydesk.domain.projects.config.schema import Webhook, Webhooks

# The names that receivers written for Livingdocs test for.
_ACTOR_TYPES: dict[ActorType, str] = {
    "token": "api-client",
    "import": "importer",
    "drop": "importer",
    "undo": "importer",
}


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
                "actor": _actor(change.actor, document.system_name),
            }
            if event.is_about_publication:
                payload["publicationEvent"] = publication_event
            yield Delivery.of(
                payload, project=document.project, subject=str(document.id), url=webhook.url, secret=webhook.secret
            )


def media_deliveries(
    webhooks: Sequence[Webhook], changes: Iterable[MediaChange], project_id: int
) -> Iterator[Delivery]:
    for change, webhook in itertools.product(changes, webhooks):
        entry, wanted = change.entry, {event.name for event in webhook.events}
        for event in filter(wanted.__contains__, change.events):
            payload: JsonObject = {
                "event": event,
                "deliveryId": delivery_id(entry.project, webhook.handle, change.key, event),
                "projectId": project_id,
                "projectHandle": entry.project,
                "webhookHandle": webhook.handle,
                "mediaId": entry.id,
                "actor": _actor(entry.actor, entry.system_name),
            }
            yield Delivery.of(payload, project=entry.project, subject=entry.id, url=webhook.url, secret=webhook.secret)


def _wants(webhook: Webhook, event: DocumentEvent, content_type: str) -> bool:
    conditions = (wanted.conditions for wanted in webhook.events if wanted.name == event)
    return any(not one.content_types or content_type in one.content_types for one in conditions)


def _actor(actor: Actor, system_name: str | None) -> JsonObject:
    name = system_name if actor.type in {"import", "undo"} else actor.id
    return {"type": _ACTOR_TYPES.get(actor.type, actor.type), "name": name, "id": actor.id}
