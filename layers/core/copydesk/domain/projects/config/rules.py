"""A config in the form that checks want: everything by name, with each component's directives worked out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from html.parser import HTMLParser

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.projects.config import schema

DIRECTIVE_TYPES = ("editable", "container", "image", "video", "html", "link", "include", "style", "toggle")
_DIRECTIVE_ATTRIBUTE = re.compile(rf"(?:data-)?doc-({'|'.join(DIRECTIVE_TYPES)})")
_HUGE_NUMBER = re.compile(r"&#[0-9]{100,}")


@dataclass(frozen=True)
class ComponentRules:
    name: str
    directives: dict[str, schema.Directive]
    allowed_parents: list[str] | None
    properties: list[str]


@dataclass(frozen=True)
class TypeRules:
    definition: schema.ContentType
    metadata: dict[str, schema.MetadataField]
    # None if it may hold any.
    components: frozenset[str] | None


class Config:
    def __init__(self, source: JsonObject) -> None:
        """Raises `Malformed` if the source doesn't have a config's shape."""
        self.source = source
        self.parsed = schema.ConfigSchema.parse(source, root="")
        self.settings = self.parsed.settings
        self.design = self.parsed.design_settings
        self.styles = {style.name: style for style in self.design.component_properties}
        self.include_services = {service.handle: service for service in self.settings.include_services}
        self.content_types = {definition.handle: _type_rules(definition) for definition in self.parsed.content_types}
        languages = self.settings.languages
        self.locales = [language.locale for language in (*languages.available, languages.default_language) if language]

    @cached_property
    def components(self) -> dict[str, ComponentRules]:
        return {component.name: component_rules(component) for component in self.parsed.components}

    @cached_property
    def default_brand(self) -> str | None:
        brands = self.parsed.brands if isinstance(self.parsed.brands, list) else []
        handles = (brand.get("handle") for brand in brands if isinstance(brand, dict) and brand.get("isDefault"))
        return next((handle for handle in handles if isinstance(handle, str)), None)

    @property
    def homepage_id(self) -> int | None:
        given = str(self.settings.homepage_document_id)
        return int(given) if re.fullmatch(r"[1-9][0-9]{0,14}", given) else None

    def content_type(self, handle: str) -> TypeRules:
        if handle not in self.content_types:
            known = shorten(", ".join(self.content_types), 300)
            raise Invalid(f'Content type "{shorten(handle)}" does not exist. The project has: {known}')
        return self.content_types[handle]


def _type_rules(definition: schema.ContentType) -> TypeRules:
    components = None
    if definition.components is not None:
        # A type's fixed parts are often only in its default content, as editors may not insert them.
        components = frozenset((*(one.name for one in definition.components), *names_in(definition.default_content)))
    return TypeRules(definition, {field.handle: field for field in definition.metadata}, components)


def names_in(components: Json) -> Iterator[str]:
    for component in components if isinstance(components, list) else ():
        if isinstance(component, dict):
            yield str(component.get("component") or component.get("identifier")).rpartition(".")[2]
            containers = component.get("containers")
            for children in containers.values() if isinstance(containers, dict) else ():
                yield from names_in(children)


def component_rules(component: schema.Component) -> ComponentRules:
    finder = DirectiveFinder()
    finder.read(component.html)
    directives = {name: schema.Directive.model_construct(name=name, type=kind) for name, kind in finder.types.items()}
    for refined in component.directives:
        if kind := finder.types.get(refined.name, refined.type):
            directives[refined.name] = refined.model_copy(update={"type": kind})
    return ComponentRules(component.name, directives, component.allowed_parents, component.properties)


class DirectiveFinder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.types: dict[str, str] = {}
        self.other_attributes: dict[str, None] = {}

    def read(self, html: str) -> None:
        # The parser raises at a stray `<![` or a huge character number, and is slow on tags that never end.
        self.feed(_HUGE_NUMBER.sub("&#0", html[: html.rfind(">") + 1].replace("<![", "<!x[")))
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for attribute, value in attrs:
            if directive := _DIRECTIVE_ATTRIBUTE.fullmatch(attribute):
                # Without quotes, the slash of `<img doc-image=photo/>` counts as part of the value.
                self.types[(value or "default").strip().removesuffix("/")] = directive[1]
            else:
                self.other_attributes[attribute] = None
