"""A webhook event's filters on metadata. A stored config may hold one of the wrong form, which lets nothing pass."""

from collections.abc import Iterator

from copydesk.domain.json_values import Json, JsonObject, same_json
from copydesk.domain.projects.config.schema import WebhookEvent


def changed_properties(before: JsonObject, after: JsonObject) -> list[str]:
    return [name for name in before | after if not same_json(before.get(name), after.get(name))]


def meets_conditions(event: WebhookEvent, metadata: JsonObject) -> bool:
    conditions = event.conditions.metadata_properties or []
    return _are_conditions(conditions) and all(_has(metadata.get(one["name"]), one["value"]) for one in conditions)


def passes_change_filter(event: WebhookEvent, changed: list[str]) -> bool:
    names = _watched(event)
    return not names or (_are_names(names) and not set(changed).isdisjoint(names))


def filter_faults(event: WebhookEvent) -> Iterator[tuple[str, str]]:
    """Each fault's pointer within the event, and its cause."""
    if not _are_conditions(event.conditions.metadata_properties or []):
        yield (
            "conditions/metadataProperties",
            "Must be a list of {name, value}. Until that is mended, no document matches",
        )
    if not _are_names(_watched(event) or []):
        yield "changeFilter", 'Must be {"metadataProperties": [name, ...]}. Until that is mended, no change matches'


def _watched(event: WebhookEvent) -> Json:
    given = event.change_filter
    return given.get("metadataProperties") if isinstance(given, dict) else bool(given)


def _are_names(value: Json) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _are_conditions(value: Json) -> bool:
    return isinstance(value, list) and all(
        isinstance(one, dict) and isinstance(one.get("name"), str) and "value" in one for one in value
    )


def _has(held: Json, wanted: Json) -> bool:
    return same_json(held, wanted) or (isinstance(held, list) and any(same_json(one, wanted) for one in held))
