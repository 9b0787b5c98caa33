"""What a source needs of a project's config, and the config with what it lacks added."""

import copy
import re
from dataclasses import dataclass, field

from copydesk.domain.content.tree import Component
from copydesk.domain.json_values import JsonObject
from copydesk.domain.projects.config.rules import Config
from copydesk_cli.sources import starter, values
from copydesk_cli.sources.mapping import Mapping, Renamed


@dataclass
class Needs:
    """Components go by the starter config's names, and content types by the project's."""

    content_types: dict[str, str] = field(default_factory=dict)
    # A content type, a property by the source's name, and the Python type of its value.
    metadata: set[tuple[str, str, str]] = field(default_factory=set)
    # A content type, a component, and the parent and the container that it stands in.
    placements: set[tuple[str, str, str, str]] = field(default_factory=set)
    directives: set[tuple[str, str]] = field(default_factory=set)

    def add_content(self, kind: str, components: list[Component], parent: str = "root", container: str = "") -> None:
        for component in components:
            name = component["component"]
            self.placements.add((kind, name, parent, container))
            self.directives.update((name, directive) for directive in component.get("content", ()))
            for directive, children in component.get("containers", {}).items():
                self.directives.add((name, directive))
                self.add_content(kind, children, name, directive)


class Extension:
    """Only adds to a config. It never changes a template or a type that is there, as documents rely on those."""

    def __init__(self, config: Config, needs: Needs, mapping: Mapping) -> None:
        self.config: JsonObject = copy.deepcopy(config.source)
        # Both in words.
        self.additions: list[str] = []
        self.conflicts: list[str] = []
        self._mapping = mapping
        for handle, document_type in needs.content_types.items():
            self._need_type(handle, document_type)
        for need in sorted(needs.metadata):
            self._need_metadata(*need)
        for name in sorted({name for _, name, _, _ in needs.placements}):
            self._need_component(name)
        rules = Config(self.config)
        for directive in sorted(needs.directives):
            self._need_directive(rules, *directive)
        for placement in sorted(needs.placements):
            self._need_placement(rules, *placement)

    def _need_type(self, handle: str, document_type: str) -> None:
        if self._content_type(handle) is None:
            definition = {"handle": handle, "documentType": document_type, "metadata": []}
            self._add(f'content type "{handle}"', self.config, "contentTypes", definition)

    def _need_metadata(self, kind: str, name: str, python_type: str) -> None:
        handle, definition = self._mapping.handle(name), self._content_type(kind) or {}
        known = next((one for one in definition.get("metadata") or [] if one["handle"] == handle), None)
        if known is None:
            # A page gets a property in the form in which articles have it.
            articles = (self._content_type(self._mapping.content_type("article")) or {}).get("metadata") or []
            model = next((one for one in articles if one["handle"] == handle), starter.metadata_field(name))
            self._add(f'metadata "{handle}" in "{kind}"', definition, "metadata", model | {"handle": handle})
        elif known["type"] in values.TYPES and values.TYPES[known["type"]].__name__ != python_type:
            wanted = starter.metadata_field(name)["type"]
            self.conflicts.append(f'metadata "{handle}" in "{kind}" is {known["type"]}, where {wanted} is needed')

    def _need_component(self, name: str) -> None:
        new = self._mapping.component(name)
        if new and self._component(new.name) is None:
            html = re.sub(r'(doc-\w+=")([\w-]+)', lambda one: one[1] + new.directive(one[2]), starter.template(name))
            self._add(f'component "{new.name}"', self.config, "components", {"name": new.name, "html": html})

    def _need_directive(self, rules: Config, name: str, directive: str) -> None:
        if new := self._mapping.component(name):
            wanted = starter.config().components[name].directives[directive].type
            known = rules.components[new.name].directives.get(new.directive(directive))
            if known is None or known.type != wanted:
                self.conflicts.append(f'component "{new.name}" has no {wanted} "{new.directive(directive)}"')

    def _need_placement(self, rules: Config, kind: str, name: str, parent: str, container: str) -> None:
        new, around = self._mapping.component(name), self._mapping.component(parent) or Renamed(parent, {})
        if new is None:
            return
        allowed = rules.content_types[kind].components
        if allowed is not None and new.name not in allowed:
            listed = (self._content_type(kind) or {})["components"]
            value = new.name if listed and isinstance(listed[0], str) else {"name": new.name}
            self._add(f'"{new.name}" among the components of "{kind}"', self._content_type(kind), "components", value)
        parents = rules.components[new.name].allowed_parents
        if parents and around.name not in parents:
            what = f'"{around.name}" among the allowedParents of "{new.name}"'
            self._add(what, self._component(new.name), "allowedParents", around.name)
        refined = (self._component(around.name) or {}).get("directives") or []
        if isinstance(refined, list):
            refined = {one["name"]: one for one in refined}
        slot = refined.get(around.directive(container)) or {}
        if slot.get("allowedChildren") and new.name not in slot["allowedChildren"]:
            self._add(f'"{new.name}" among the allowedChildren of "{around.name}"', slot, "allowedChildren", new.name)

    def _add(self, what: str, owner: JsonObject | None, key: str, value: object) -> None:
        if owner is not None and what not in self.additions:
            self.additions.append(what)
            owner[key] = [*(owner.get(key) or []), value]

    def _content_type(self, handle: str) -> JsonObject | None:
        return next((one for one in self.config["contentTypes"] if one["handle"] == handle), None)

    def _component(self, name: str) -> JsonObject | None:
        return next((one for one in self.config.get("components") or [] if one["name"] == name), None)
