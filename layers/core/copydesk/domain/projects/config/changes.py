"""Judging a new config: whether it is sound."""

from collections import Counter
from collections.abc import Iterator, Sequence

from copydesk.domain.content.metadata import check_value
from copydesk.domain.content.rendering.templates import template
from copydesk.domain.documents.routing.rules import routing_of
from copydesk.domain.errors import Invalid, Malformed
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.types import MediaTypes
from copydesk.domain.projects.config.origins import origin_faults
from copydesk.domain.projects.config.patches import pointer_key
from copydesk.domain.projects.config.rules import Config, component_rules


def problem(pointer: str, message: str) -> JsonObject:
    return {"pointer": pointer, "message": message}


def schema_errors(error: Malformed) -> list[JsonObject]:
    return [problem(f"/{path.replace('.', '/')}", cause) for path, cause in error.causes.items()]


def violations(config: Config) -> Iterator[JsonObject]:
    """What is well formed, yet can't work. A name that leads nowhere is let be: real configs have them."""
    parsed = config.parsed
    yield from _unreadable_templates(config)
    yield from _repeats("/components", "name", [component.name for component in parsed.components])
    yield from _repeats("/contentTypes", "handle", [definition.handle for definition in parsed.content_types])
    yield from _media_violations(config)
    yield from schema_errors(Malformed(routing_of(config).faults | dict(origin_faults(config.source))))
    webhooks = parsed.settings.webhooks.configurations
    yield from _repeats("/settings/webhooks/configurations", "handle", [webhook.handle for webhook in webhooks])
    for index, definition in enumerate(parsed.content_types):
        pointer = f"/contentTypes/{index}"
        yield from _repeats(f"{pointer}/metadata", "handle", [field.handle for field in definition.metadata])
        for field in definition.metadata:
            if (default := definition.default_metadata.get(field.handle)) is not None:
                try:
                    check_value(field, default, config)
                except Invalid as error:
                    yield problem(f"{pointer}/defaultMetadata/{pointer_key(field.handle)}", str(error))


def _unreadable_templates(config: Config) -> Iterator[JsonObject]:
    """Reads work these out only when they need them, which would be too late to refuse the config."""
    for index, component in enumerate(config.parsed.components):
        try:
            component_rules(component)
            template(component.html)
        except (ValueError, AssertionError, RecursionError):
            yield problem(f"/components/{index}/html", "Can't be read as HTML")


def _media_violations(config: Config) -> list[JsonObject]:
    try:
        handles = [media_type.handle for media_type in MediaTypes(config).parsed.media_types]
    except Malformed as error:
        return schema_errors(error)
    return list(_repeats("/mediaTypes", "handle", handles))


def _repeats(pointer: str, key: str, names: Sequence[str]) -> Iterator[JsonObject]:
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            yield problem(f"{pointer}/{index}/{key}", f'"{name}" is used more than once')
