"""A project's own names for the starter config's content types, components and metadata: `--mapping FILE`."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from copydesk.domain.content.tree import Component
from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.projects.config.rules import Config
from copydesk_cli.errors import CliError
from copydesk_cli.sources import starter, text_files, values
from copydesk_cli.sources.model import Reading

# Leaving one of these out loses no word.
_OPTIONAL_COMPONENTS = {"header", "divider"}
# What the readers fill in, whether or not the project has it yet.
_USUAL_METADATA = ("description", "teaserImage", "slug", "authors", "categories", "tags")


class Renamed(NamedTuple):
    name: str
    directives: dict[str, str]

    def directive(self, name: str) -> str:
        return self.directives.get(name, name)


@dataclass(frozen=True)
class Mapping:
    """Each is keyed by the starter config's name, or the source's. None means that it is left out."""

    content_types: dict[str, str] = field(default_factory=dict)
    components: dict[str, Renamed | None] = field(default_factory=dict)
    metadata: dict[str, str | None] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with text_files.open_text(path, text_files.charset_of(path, Reading())) as file:
                tables = tomllib.loads(file.read().removeprefix("\ufeff"))
            types = _table(tables, "contentTypes") | _table(tables, "content_types") | _table(tables, "content-types")
            components, metadata = _table(tables, "components"), _table(tables, "metadata")
            if tables:
                raise Invalid(f'"{next(iter(tables))}" is unknown: use [contentTypes], [components] or [metadata]')
            return cls(
                {"article" if key == "post" else key: _name(key, value) for key, value in types.items()},
                {key: _component(key, value) for key, value in components.items()},
                {key: None if value is False else _name(key, value) for key, value in metadata.items()},
            )
        except OSError as error:
            raise CliError(f"Can't read {path}: {error.strerror}") from None
        except (Invalid, tomllib.TOMLDecodeError) as error:
            raise CliError(f"{path}: {error}") from None

    def content_type(self, name: str) -> str:
        return self.content_types.get(name, name)

    def component(self, name: str) -> Renamed | None:
        return self.components.get(name, Renamed(name, {}))

    def handle(self, name: str) -> str | None:
        return self.metadata.get(name, name)

    def metadata_types(self, config: Config) -> dict[str, str]:
        """The type of each property that a source can fill, by the name that the source knows it by."""
        own = config.content_types.get(self.content_type("article"))
        types = {handle: one.type for handle, one in own.metadata.items() if one.type in values.TYPES} if own else {}
        usual = {name: starter.metadata_field(name)["type"] for name in _USUAL_METADATA}
        mapped = {name: types.get(handle or "") or usual.get(name, "li-text") for name, handle in self.metadata.items()}
        return usual | types | mapped

    def content(self, components: list[Component]) -> list[Component]:
        if not self.components:
            return components
        renamed = ((self.component(component["component"]), component) for component in components)
        return [self._renamed(component, new) for new, component in renamed if new]

    def _renamed(self, component: Component, new: Renamed) -> Component:
        made: Component = component | {"component": new.name}
        if "content" in component:
            made["content"] = {new.directive(name): value for name, value in component["content"].items()}
        if "containers" in component:
            made["containers"] = {new.directive(name): self.content(one) for name, one in made["containers"].items()}
        return made


def _table(tables: JsonObject, name: str) -> JsonObject:
    if not isinstance(table := tables.pop(name, {}), dict):
        raise Invalid(f'"{name}" must be a table, written [{name}]')
    return table


def _name(key: str, value: Json) -> str:
    if not isinstance(value, str) or not value.strip():
        raise Invalid(f'"{key}" must be given a name, in quotes')
    return value


def _component(key: str, value: Json) -> Renamed | None:
    known = starter.config().components
    if key not in known:
        raise Invalid(f'The starter config has no component "{key}". It has: {", ".join(known)}')
    if value is False and key in _OPTIONAL_COMPONENTS:
        return None
    if value is False:
        raise Invalid(f'"{key}" can\'t be left out, as its words would be lost')
    given = dict(value) if isinstance(value, dict) else {"name": value}
    name = _name(key, given.pop("name", key))
    if unknown := given.keys() - known[key].directives.keys():
        raise Invalid(f'"{key}" has no directive "{min(unknown)}". It has: {", ".join(known[key].directives)}')
    renamed = Renamed(name, {directive: _name(f"{key}.{directive}", new) for directive, new in given.items()})
    if len(set(map(renamed.directive, known[key].directives))) < len(known[key].directives):
        raise Invalid(f'Two directives of "{key}" have the same name, so one would overwrite the other')
    return renamed
