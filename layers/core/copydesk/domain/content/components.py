"""Checks a tree of components against a project's config, and gives it in the form that is stored."""

from dataclasses import dataclass, field

from copydesk.domain import limits
from copydesk.domain.content import tree
from copydesk.domain.content.conditions import check_conditions
from copydesk.domain.content.directives import check_directive
from copydesk.domain.content.markup import visible_text
from copydesk.domain.content.metadata import check_length
from copydesk.domain.content.styles import check_styles
from copydesk.domain.content.tree import Component
from copydesk.domain.errors import Faults, Invalid, shorten, within
from copydesk.domain.json_values import Json, JsonObject, expect, expect_keys, without_nulls
from copydesk.domain.projects.config.rules import ComponentRules, Config, TypeRules
from copydesk.domain.projects.config.schema import Directive
from copydesk.domain.shapes import check_name

_KEYS = ("id", "component", "identifier", "content", "containers", "styles", "conditions", "position", "data")
_ID_BYTES = 256


@dataclass(frozen=True)
class Slot:
    """Where components are to go: a container of a parent component, or the root."""

    depth: int = 1
    parent: str = "root"
    container: Directive | None = None


ROOT = Slot()


@dataclass
class ContentCheck:
    """One pass over components. It leaves missing ids for `tree.with_ids`."""

    config: Config
    rules: TypeRules
    ids: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def components(self, value: Json, slot: Slot = ROOT, path: str = "content") -> list[Component]:
        checked, faults = [], Faults()
        for index, component in enumerate(expect(value, list)):
            with faults.within(index):
                checked.append(self.component(component, slot, f"{path}.{index}"))
        faults.raise_any()
        return checked

    def component(self, value: Json, slot: Slot, path: str = "") -> Component:
        given = expect_keys(value, optional=_KEYS)
        definition = self._definition(given)
        self._check_fit(definition, slot)
        checked: Component = {"id": self._id(given["id"])} if "id" in given else {}
        checked["component"] = definition.name
        faults = Faults()
        for key, held in given.items():
            if key not in {"id", "component", "identifier"}:
                with faults.within(key):
                    checked[key] = self._part(key, held, definition, slot, f"{path}.{key}")
        faults.raise_any()
        return {key: held for key, held in checked.items() if held or key not in {"styles", "conditions"}}

    def _part(self, key: str, value: Json, definition: ComponentRules, slot: Slot, path: str) -> Json:
        match key:
            case "content":
                return self._directives(expect(value, dict), definition, path)
            case "containers":
                return self._containers(expect(value, dict), definition, slot, path)
            case "styles":
                return check_styles(value, definition.properties, self.config)
            case "conditions":
                return check_conditions(value)
            case "position":
                return expect(value, str)
        return value

    def _definition(self, given: JsonObject) -> ComponentRules:
        names = set()
        for key in given.keys() & {"component", "identifier"}:
            with within(key):
                names.add(self._name(expect(given[key], str)))
        if len(names) != 1:
            raise Invalid('"component" and "identifier" disagree' if names else "Missing required property: component")
        return self.config.components[names.pop()]

    def _name(self, identifier: str) -> str:
        if identifier in self.config.components:
            return identifier
        design, _, name = identifier.rpartition(".")
        if name not in self.config.components:
            raise Invalid(f'Component "{shorten(identifier)}" does not exist in the design')
        if self.config.design.name not in {None, "", design}:
            raise Invalid(f'"{shorten(identifier)}" is of another design than "{self.config.design.name}"')
        return name

    def _check_fit(self, definition: ComponentRules, slot: Slot) -> None:
        name = definition.name
        if slot.depth > limits.COMPONENT_DEPTH:
            raise Invalid(f"Components are nested more than {limits.COMPONENT_DEPTH} levels deep")
        if self.rules.components is not None and name not in self.rules.components:
            raise Invalid(f'Component "{name}" is not allowed in content type "{self.rules.definition.handle}"')
        if definition.allowed_parents and slot.parent not in definition.allowed_parents:
            raise Invalid(f'Component "{name}" is allowed only in: {", ".join(definition.allowed_parents)}')
        if slot.container and slot.container.allowed_children and name not in slot.container.allowed_children:
            allowed = ", ".join(slot.container.allowed_children)
            raise Invalid(
                f'Component "{name}" is not allowed in container "{slot.container.name}". It takes: {allowed}'
            )

    def _id(self, value: Json) -> str:
        with within("id"):
            component_id = check_name(expect(value, str), _ID_BYTES)
            if component_id in self.ids:
                raise Invalid(f"Component id '{shorten(component_id)}' is used more than once")
        self.ids.add(component_id)
        return component_id

    def _directives(self, given: JsonObject, definition: ComponentRules, path: str) -> JsonObject:
        checked, faults = {}, Faults()
        for name, value in without_nulls(given).items():
            with faults.within(name):
                if name not in definition.directives:
                    raise Invalid(f'Directive "{shorten(name)}" does not exist on component "{definition.name}"')
                warnings: list[str] = []
                checked[name] = check_directive(definition.directives[name], value, self.config, warnings)
                self.warnings += (f"{path}.{name}: {warning}" for warning in warnings)
        faults.raise_any()
        return without_nulls(checked)

    def _containers(self, given: JsonObject, definition: ComponentRules, slot: Slot, path: str) -> JsonObject:
        checked, faults = {}, Faults()
        for name, children in without_nulls(given).items():
            with faults.within(name):
                inner = Slot(slot.depth + 1, definition.name, container_of(definition, name))
                checked[name] = self.components(children, inner, f"{path}.{name}")
        faults.raise_any()
        return checked


def container_of(definition: ComponentRules, name: str) -> Directive:
    directive = definition.directives.get(name)
    if directive is None or directive.type != "container":
        raise Invalid(f'Container "{shorten(name)}" does not exist on component "{definition.name}"')
    return directive


def check_editable_lengths(content: list[Component], config: Config) -> None:
    """These hold back publishing, not saving."""
    for component in tree.walk(content):
        definition = config.components.get(component["component"])
        for directive in definition.directives.values() if definition else ():
            if directive.type == "editable" and (directive.min_length or directive.max_length is not None):
                value = component.get("content", {}).get(directive.name)
                length = len(visible_text(value, gap="")) if isinstance(value, str) else 0
                if length or not directive.optional:
                    with within(component["id"], directive.name):
                        check_length(length, directive.min_length, directive.max_length)
