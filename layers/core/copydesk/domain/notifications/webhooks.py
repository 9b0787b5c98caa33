"""Which of a project's webhooks hear of a change to a document or a media entry, and what they are told."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from copydesk.domain.documents.document import Actor, ActorType
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.events import MediaChange
from copydesk.domain.notifications import metadata_filters
from copydesk.domain.notifications.deliveries import Delivery, delivery_id
from copydesk.domain.notifications.transitions import DocumentEvent, Transition
from copydesk.domain.projects.config.schema import Webhook, WebhookEvent, Webhooks

# Gives the metadata in one of the document's bodies, by its version. None once a deleted document's bodies are gone.
MetadataAt: TypeAlias = Callable[[int], JsonObject | None]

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
    webhooks: Iterable[Webhook],
    change: Transition,
    project_id: int,
    publication_event: JsonObject | None,
    metadata_at: MetadataAt,
) -> Iterator[Delivery]:
    """`metadata_at` is called only where a webhook needs it."""
    document = change.document
    for webhook in webhooks:
        for event in change.events:
            if not any(_wants(wanted, change, metadata_at) for wanted in webhook.events if wanted.name == event):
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
            elif event is DocumentEvent.UPDATE:
                payload["metadataPropertyChanges"] = _changed_properties(change, metadata_at)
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


def _wants(wanted: WebhookEvent, change: Transition, metadata_at: MetadataAt) -> bool:
    event, conditions = DocumentEvent(wanted.name), wanted.conditions
    if conditions.content_types and change.document.content_type not in conditions.content_types:
        return False
    if conditions.metadata_properties:
        metadata = metadata_at(_body_version(event, change))
        if metadata is None:
            # A site that misses a take-down goes on showing the article, so in doubt it is told.
            return event in {DocumentEvent.UNPUBLISH, DocumentEvent.DELETE}
        if not metadata_filters.meets_conditions(wanted, metadata):
            return False
    if event is not DocumentEvent.UPDATE:
        return True
    return metadata_filters.passes_change_filter(wanted, _changed_properties(change, metadata_at))


def _body_version(event: DocumentEvent, change: Transition) -> int:
    """Of the body that an event is about: the one published, the one taken down, or the draft's."""
    holder = change.before if event is DocumentEvent.UNPUBLISH else change.document
    if event.is_about_publication and holder and holder.publication:
        return holder.publication.body_version
    return change.document.body_version


def _changed_properties(change: Transition, metadata_at: MetadataAt) -> list[str]:
    if change.before is None or change.before.body_version == change.document.body_version:
        return []
    before, after = metadata_at(change.before.body_version), metadata_at(change.document.body_version)
    return [] if before is None or after is None else metadata_filters.changed_properties(before, after)


def _actor(actor: Actor, system_name: str | None) -> JsonObject:
    name = system_name if actor.type in {"import", "undo"} else actor.id
    return {"type": _ACTOR_TYPES.get(actor.type, actor.type), "name": name, "id": actor.id}
