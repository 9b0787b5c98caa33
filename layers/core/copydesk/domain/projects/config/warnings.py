"""What a config may hold, but probably doesn't mean: mistyped words, and names that lead nowhere."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice

from pydantic import BaseModel

from copydesk.domain.errors import shorten
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.media.events import MediaEvent
from copydesk.domain.notifications.metadata_filters import filter_faults
from copydesk.domain.notifications.transitions import DocumentEvent
from copydesk.domain.projects.config import schema
from copydesk.domain.projects.config.changes import problem
from copydesk.domain.projects.config.patches import pointer_key
from copydesk.domain.projects.config.rules import DIRECTIVE_TYPES, Config, DirectiveFinder, names_in

# Those that Livingdocs documents.
_TYPE_NAMES = """
    text integer boolean enum date datetime publish-date string-list numeric-list color image language
    document-reference document-references category reference reference-list system-boolean system-date
    system-datetime system-enum system-integer system-priority system-target-length system-text
    bundled-documents buy-in datetime-validity dependencies desknet-global desknet-integration desknet-schedule
    distribution-dates distribution-planning distribution-schedule document-search document-soft-lock
    estimated-time-of-completion exposure-boost external-id google-vision imatrics-nlp-tags invalid
    issue-management kordiam-global kordiam-integration kordiam-schedule license-profile list-reference
    manual-document-status media-handle media-language metadata-translations moderated-collab named-crops
    poster-image print push-messages push-notifications retresco routing target-length task-v2 team teaser
    ticker-host-reference transcoding-state tree unique-id user-needs video-reference
"""
_METADATA_TYPES = [f"li-{name}" for name in _TYPE_NAMES.split()]
_DIRECTIVE_ATTRIBUTES = [f"doc-{kind}" for kind in (*DIRECTIVE_TYPES, "optional")]
# Keys that are read outside the schema.
_OTHER_KEYS: dict[type, tuple[str, ...]] = {
    schema.ConfigSchema: ("mediaTypes",),
    schema.ProjectSettings: ("allowedOrigins",),
    schema.ContentType: ("routing",),
    schema.IncludeService: ("name",),
}
_MOST_CANDIDATES = 500


def warnings(config: Config) -> Iterator[JsonObject]:
    parsed = config.parsed
    yield from _in_part(parsed, config.source, "", config)
    if parsed.brands and not config.default_brand:
        yield problem("/brands", 'No brand has a "handle" and "isDefault", so a plain read shows every brand')
    if parsed.settings.homepage_document_id is not None and not config.homepage_id:
        yield problem("/settings/homepageDocumentId", "Is not a document's id")


def _in_part(part: BaseModel, source: Json, pointer: str, config: Config) -> Iterator[JsonObject]:
    """Walks a parsed part and its source side by side."""
    if isinstance(part, schema.WebhookEvent):
        yield from _unknown(pointer, "event", part.name, [*DocumentEvent, *MediaEvent])
    if not isinstance(source, dict):
        return
    fields = {field.alias or name: name for name, field in type(part).model_fields.items()}
    known = (*fields, *_OTHER_KEYS.get(type(part), ()))
    for key, held in source.items():
        here = f"{pointer}/{pointer_key(shorten(key))}"
        if key not in known and (meant := _key_meant(key[:100], known)) and meant not in source:
            yield problem(here, f'"{key}" has no effect. Did you mean "{meant}"?')
        inner = getattr(part, fields[key]) if key in fields else None
        if isinstance(inner, BaseModel):
            yield from _in_part(inner, held, here, config)
        elif isinstance(inner, list) and inner and isinstance(inner[0], BaseModel):
            for one, (name, given) in zip(
                inner, held.items() if isinstance(held, dict) else enumerate(held), strict=True
            ):
                yield from _in_part(one, given, f"{here}/{pointer_key(shorten(str(name)))}", config)
    yield from _in_values(part, pointer, config)


@lru_cache(maxsize=4096)
def _key_meant(key: str, known: tuple[str, ...]) -> str | None:
    """Strict, as real configs have many keys of their own that resemble ours, such as `defaultComponents`."""
    plain = key.lower().replace("_", "").replace("-", "")
    alike = {one.lower(): one for one in known if abs(len(one) - len(plain)) <= 1}
    cutoff = 0.75 if sorted(plain) in map(sorted, alike) else 0.82
    return next((alike[one] for one in get_close_matches(plain, alike, 1, cutoff)), None)


def _in_values(part: BaseModel, pointer: str, config: Config) -> Iterator[JsonObject]:
    match part:
        # A project's own plugins have other prefixes.
        case schema.MetadataField() if part.type.lower().startswith("li") or f"li-{part.type}" in _METADATA_TYPES:
            yield from _unknown(f"{pointer}/type", "type", part.type, _METADATA_TYPES)
        case schema.ContentType():
            listed = [one.name for one in part.components or ()]
            yield from _each(f"{pointer}/components", "component", listed, config.components)
            for name in dict.fromkeys(names_in(part.default_content)):
                yield from _unknown(f"{pointer}/defaultContent", "component", name, config.components)
            handles = config.content_types[part.handle].metadata
            for name in part.default_metadata:
                yield from _unknown(f"{pointer}/defaultMetadata", "metadata property", name, handles)
        case schema.Component():
            yield from _in_component(part, pointer, config)
        case schema.Directive():
            yield from _each(f"{pointer}/allowedChildren", "component", part.allowed_children, config.components)
            yield from _each(f"{pointer}/properties", "component property", part.properties, config.styles)
            if part.type:
                yield from _unknown(f"{pointer}/type", "directive type", part.type, DIRECTIVE_TYPES)
        case schema.WebhookEvent():
            types = part.conditions.content_types
            yield from _each(f"{pointer}/conditions/contentTypes", "content type", types, config.content_types)
            yield from (problem(f"{pointer}/{where}", fault) for where, fault in filter_faults(part))


def _in_component(component: schema.Component, pointer: str, config: Config) -> Iterator[JsonObject]:
    finder = DirectiveFinder()
    finder.read(component.html)
    for attribute in finder.other_attributes:
        if (name := attribute.removeprefix("data-")).startswith("doc-"):
            yield from _unknown(f"{pointer}/html", "directive attribute", name, _DIRECTIVE_ATTRIBUTES)
    for directive in component.directives:
        if component.html:
            yield from _unknown(f"{pointer}/directives", "directive in the html", directive.name, finder.types)
    for index, parent in enumerate(component.allowed_parents or ()):
        if parent != "root":
            yield from _unknown(f"{pointer}/allowedParents/{index}", "component", parent, config.components)
    yield from _each(f"{pointer}/properties", "component property", component.properties, config.styles)


def _each(pointer: str, noun: str, names: list[str] | None, known: Collection[str]) -> Iterator[JsonObject]:
    for index, name in enumerate(names or ()):
        yield from _unknown(f"{pointer}/{index}", noun, name, known)


def _unknown(pointer: str, noun: str, name: str, known: Collection[str]) -> Iterator[JsonObject]:
    if name not in known:
        candidates = [shorten(one) for one in islice(known, _MOST_CANDIDATES)]
        hints = (f'. Did you mean "{one}"?' for one in get_close_matches(shorten(name), candidates, 1, 0.7))
        yield problem(pointer, f'"{shorten(name)}" is not a known {noun}{next(hints, "")}')
