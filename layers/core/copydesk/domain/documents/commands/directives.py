"""Commands on what a component's directives hold."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator

from copydesk.domain.content import tree
from copydesk.domain.content.directives import check_directive
from copydesk.domain.content.styles import check_style, style_property
from copydesk.domain.documents.commands.base import SettingCommand, definition_of, place_of, with_value
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.json_values import Json, JsonObject, expect, with_key
from copydesk.domain.projects.config.schema import Directive
from copydesk.domain.shapes import Shape


class DirectiveCommand(SettingCommand):
    component_id: str
    directive_name: str

    def find(self, edit: Edit, kind: str) -> tuple[tree.Place, Directive, Json]:
        """The component, its directive, and what that holds now."""
        place = place_of(edit, self.component_id)
        directive = definition_of(edit, place).directives.get(self.directive_name)
        if directive is None or directive.type != kind:
            raise Invalid(
                f"Directive '{shorten(self.directive_name)}' of type '{kind}' does not exist "
                f"on component '{self.component_id}' in document '{edit.document.id}'"
            )
        return place, directive, place.component.get("content", {}).get(directive.name)

    def _warnings(self, given: Json, edit: Edit) -> list[str]:
        """`oldValue` goes through the same check, but what that finds is no news."""
        return edit.warnings if given is self.value else []

    def set_whole(self, edit: Edit, kind: str) -> Edit:
        place, directive, current = self.find(edit, kind)
        value = self.new_value(
            current, lambda given: check_directive(directive, given, edit.config, self._warnings(given, edit))
        )
        return with_value(edit, place, "content", directive.name, value)


class SetEditableDirective(DirectiveCommand):
    operation: Literal["setEditableDirective"]
    value: str | None

    def apply(self, edit: Edit) -> Edit:
        return self.set_whole(edit, "editable")


class SetLinkDirective(DirectiveCommand):
    operation: Literal["setLinkDirective"]

    def apply(self, edit: Edit) -> Edit:
        return self.set_whole(edit, "link")


class Include(Shape):
    params: JsonObject
    overrides: list[Any] | None = None
    service: str | None = None


class SetIncludeDirective(DirectiveCommand):
    operation: Literal["setIncludeDirective"]
    value: Annotated[Include, AfterValidator(dict)] | None

    def apply(self, edit: Edit) -> Edit:
        place, directive, current = self.find(edit, "include")
        # The command names no service, so an include that has only its service counts as unset.
        held = current if isinstance(current, dict) else {}

        def check(given: Json) -> Json:
            include = expect(given, dict)
            service = include.get("service") or held.get("service")
            warnings = self._warnings(given, edit)
            return check_directive(directive, with_key(include, "service", service), edit.config, warnings)

        value = self.new_value(held if "params" in held else None, check, name=None)
        return with_value(edit, place, "content", directive.name, value)


class SetStyleDirective(DirectiveCommand):
    operation: Literal["setStyleDirective"]
    property_name: str

    def apply(self, edit: Edit) -> Edit:
        place, directive, current = self.find(edit, "style")
        styles = current if isinstance(current, dict) else {}
        style = style_property(self.property_name, directive.properties, edit.config)
        value = self.new_value(styles.get(style.name), lambda given: check_style(style, given), style.name)
        return with_value(edit, place, "content", directive.name, with_key(styles, style.name, value) or None)
