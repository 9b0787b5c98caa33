"""What commands share."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from copydesk.domain.content import tree
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Conflict, Invalid, shorten, within
from copydesk.domain.json_values import Json, same_json, with_key
from copydesk.domain.projects.config.rules import ComponentRules
from copydesk.domain.shapes import Shape


class Command(Shape):
    def apply(self, edit: Edit) -> Edit:
        """Raises `Invalid` if the command can't be carried out, and `Conflict` if it is out of date."""
        raise NotImplementedError


class SettingCommand(Command):
    """Sets one value, or clears it with null. With `oldValue`, only if the value is still that."""

    value: Any
    old_value: Any = None

    def new_value(self, current: Json, check: Callable[[Json], Json], name: str | None = "value") -> Json:
        """`check` gives a value's stored form, so two spellings of one value count as the same."""
        if "old_value" in self.model_fields_set and not self._is_still(current, check):
            # The stray quote is in the API that clients were written against.
            raise Conflict("Cannot update outdated value'")
        if self.value is None:
            return None
        with within(name) if name else nullcontext():
            return check(self.value)

    def _is_still(self, current: Json, check: Callable[[Json], Json]) -> bool:
        if same_json(self.old_value, current):
            return True
        with suppress(Invalid):
            return self.old_value is not None and same_json(check(self.old_value), current)
        return False


def place_of(edit: Edit, component_id: str) -> tree.Place:
    place = edit.outline.find(edit.body.content, component_id)
    if place is None:
        raise Invalid(f"Component '{shorten(component_id)}' does not exist in document '{edit.document.id}'")
    return place


def definition_of(edit: Edit, place: tree.Place) -> ComponentRules:
    name = place.component["component"]
    if name not in edit.config.components:
        raise Invalid(f'Component "{name}" is no longer in the design')
    return edit.config.components[name]


def with_value(edit: Edit, place: tree.Place, part: str, key: str, value: Json) -> Edit:
    """Sets or clears one key of a component's `content`, `styles` or `conditions`."""
    before = place.component.get(part, {})
    if same_json(before.get(key), value):
        return edit
    after = with_key(before, key, value)
    component = with_key(place.component, part, after if after or part == "content" else None)
    return edit.with_body(content=tree.replace(edit.body.content, place, component))
