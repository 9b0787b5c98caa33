"""Commands on components: inserting and removing them, and their styles and conditions."""

from typing import Any, Literal

from copydesk.domain.content import tree
from copydesk.domain.content.components import ROOT, ContentCheck, Slot, container_of
from copydesk.domain.content.conditions import check_date_time
from copydesk.domain.content.styles import check_style, style_property
from copydesk.domain.documents.commands.base import Command, SettingCommand, definition_of, place_of, with_value
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import JsonObject
from copydesk.domain.shapes import Shape


class Position(Shape):
    parent_component_id: str | None = None
    parent_container_name: str | None = None
    previous_component_id: str | None = None
    next_component_id: str | None = None


class InsertComponent(Command):
    operation: Literal["insertComponent"]
    component_name: str
    component_id: str | None = None
    content: JsonObject | None = None
    containers: JsonObject | None = None
    styles: JsonObject | None = None
    conditions: JsonObject | None = None
    position: Position | None = None

    def apply(self, edit: Edit) -> Edit:
        content, position = edit.body.content, self.position or Position()
        parent, slot = _destination(edit, position)
        container = slot.container.name if slot.container else ""
        siblings = tree.children_of(content, parent, container)
        index = _index_between(edit, siblings, position)

        check = ContentCheck(edit.config, edit.rules, edit.outline.ids, edit.warnings)
        if self.component_id in check.ids:
            raise Invalid(f"Component '{self.component_id}' already exists in document '{edit.document.id}'")
        given: dict[str, Any] = {"id": self.component_id, "component": self.component_name}
        given |= {part: getattr(self, part) for part in ("content", "containers", "styles", "conditions")}
        seed = f"{edit.document.uuid}:{edit.next_version}:{len(check.ids)}"
        inserted = tree.with_ids([check.component(given, slot, "component")], seed, check.ids)
        edit.outline.add(inserted, position.parent_component_id, container)
        children = [*siblings[:index], *inserted, *siblings[index:]]
        return edit.with_body(content=tree.with_children(content, parent, container, children))


def _destination(edit: Edit, position: Position) -> tuple[tree.Place | None, Slot]:
    name = position.parent_container_name
    if position.parent_component_id is None:
        if name is not None:
            raise Invalid("parentContainerName needs a parentComponentId")
        return None, ROOT
    parent = place_of(edit, position.parent_component_id)
    if name is None:
        raise Invalid("parentComponentId needs a parentContainerName")
    definition = definition_of(edit, parent)
    return parent, Slot(parent.depth + 1, definition.name, container_of(definition, name))


def _index_between(edit: Edit, siblings: list[tree.Component], position: Position) -> int:
    ids = [sibling["id"] for sibling in siblings]
    indexes = set()
    for sibling, offset in ((position.previous_component_id, 1), (position.next_component_id, 0)):
        if sibling is None:
            continue
        if sibling not in ids:
            place_of(edit, sibling)
            parent, container = position.parent_component_id, position.parent_container_name
            where = f"container '{container}' of component '{parent}'" if parent else "the document's root"
            raise Invalid(f"Component '{sibling}' is not in {where}")
        indexes.add(ids.index(sibling) + offset)
    if len(indexes) > 1:
        first, second = position.previous_component_id, position.next_component_id
        raise Invalid(f"Components '{first}' and '{second}' are not adjacent")
    return indexes.pop() if indexes else len(siblings)


class RemoveComponent(Command):
    operation: Literal["removeComponent"]
    component_id: str

    def apply(self, edit: Edit) -> Edit:
        place = place_of(edit, self.component_id)
        for holder, whose in ((place, "its"), (place.parent, "its parent's")):
            if holder and holder.component.get("position") == "fixed":
                raise Invalid(f"Component '{self.component_id}' can't be removed: {whose} position is 'fixed'")
        edit.outline.remove(place.component)
        return edit.with_body(content=tree.replace(edit.body.content, place))


class SetComponentCondition(SettingCommand):
    operation: Literal["setComponentCondition"]
    component_id: str
    condition_name: Literal["dateTime"]
    value: JsonObject | None

    def apply(self, edit: Edit) -> Edit:
        place = place_of(edit, self.component_id)
        value = self.new_value(place.component.get("conditions", {}).get(self.condition_name), check_date_time)
        return with_value(edit, place, "conditions", self.condition_name, value)


class SetComponentStyle(SettingCommand):
    operation: Literal["setComponentStyle"]
    component_id: str
    property_name: str

    def apply(self, edit: Edit) -> Edit:
        place = place_of(edit, self.component_id)
        style = style_property(self.property_name, definition_of(edit, place).properties, edit.config)
        current = place.component.get("styles", {}).get(style.name)
        value = self.new_value(current, lambda given: check_style(style, given), style.name)
        return with_value(edit, place, "styles", style.name, value)
