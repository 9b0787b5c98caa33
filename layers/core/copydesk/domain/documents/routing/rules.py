"""The `routing` of a config's content types.

It is read apart from the rest of the config. A stored config may be older than these checks, and must still load:
a type whose routing is faulty then has none.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

from copydesk.domain.documents.routing.patterns import Pattern
from copydesk.domain.errors import Invalid, Malformed, within
from copydesk.domain.json_values import JsonObject
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import ContentType, Part

_MOST_LEGACY_PATTERNS = 50


class _PathPatterns(Part):
    type: Literal["article", "page"] | None = None
    current: str
    legacy: list[str] = []


class _Routing(Part):
    path_patterns: _PathPatterns


class TypeRouting(NamedTuple):
    is_page: bool
    current: Pattern
    legacy: list[Pattern]


class Routing(NamedTuple):
    by_type: dict[str, TypeRouting]
    # The patterns that hold an id, in the order in which a path is tried against them.
    with_ids: list[Pattern]
    # Why a type has no routing though it asks for it, by dotted path in the config.
    faults: dict[str, str]


@lru_cache(maxsize=32)
def routing_of(config: Config) -> Routing:
    by_type: dict[str, TypeRouting] = {}
    faults: dict[str, str] = {}
    for index, (source, definition) in enumerate(
        zip(config.source["contentTypes"], config.parsed.content_types, strict=True)
    ):
        try:
            with within("contentTypes", index, "routing"):
                if routing := _type_routing(source, definition):
                    by_type[definition.handle] = routing
        except Malformed as error:
            faults |= error.causes
    ordered: list[Pattern] = []
    for is_page in (False, True):
        types = [routing for routing in by_type.values() if routing.is_page == is_page]
        ordered += [*(one.current for one in types), *(pattern for one in types for pattern in one.legacy)]
    return Routing(by_type, [pattern for pattern in dict.fromkeys(ordered) if pattern.has_id], faults)


def _type_routing(source: JsonObject, definition: ContentType) -> TypeRouting | None:
    given = source.get("routing")
    if not isinstance(given, dict) or not given.get("enabled"):
        return None
    patterns = _Routing.parse(given).path_patterns
    is_page = (patterns.type or definition.document_type) == "page"

    def parse(text: str, *place: str | int) -> Pattern:
        with within("pathPatterns", *place):
            pattern = Pattern.parse(text, [field.handle for field in definition.metadata])
            if not is_page and not pattern.has_id:
                raise Invalid('An article\'s pattern needs ":id". Only a pattern of the type "page" can do without')
        return pattern

    if len(patterns.legacy) > _MOST_LEGACY_PATTERNS:
        raise Malformed({"pathPatterns.legacy": f"A type can have {_MOST_LEGACY_PATTERNS} legacy patterns at most"})
    current = parse(patterns.current, "current")
    legacy = [parse(text, "legacy", index) for index, text in enumerate(patterns.legacy)]
    if not any(field.handle == "routing" and field.type == "li-routing" for field in definition.metadata):
        # No fault: a program may replace the metadata of a starter type, and know nothing of its routing.
        return None
    return TypeRouting(is_page, current, legacy)
