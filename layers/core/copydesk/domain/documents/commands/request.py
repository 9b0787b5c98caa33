"""A command request: its shape, and its run from the first check to the last command."""

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field
from pydantic_core import ErrorDetails

from copydesk.domain import limits
from copydesk.domain.content.outline import Outline
from copydesk.domain.documents.commands import components, directives, fields, publish_control
from copydesk.domain.documents.document import Actor, Change, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Conflict, Invalid, Malformed
from copydesk.domain.json_values import Json
from copydesk.domain.shapes import Shape

AnyCommand = Annotated[
    fields.SetTitle
    | fields.SetMetadataProperty
    | fields.RestoreRevision
    | components.InsertComponent
    | components.RemoveComponent
    | components.SetComponentCondition
    | components.SetComponentStyle
    | directives.SetEditableDirective
    | directives.SetIncludeDirective
    | directives.SetLinkDirective
    | directives.SetStyleDirective
    | publish_control.SetEmbargo
    | publish_control.RemoveEmbargo
    | publish_control.AddPublishSchedule
    | publish_control.CancelPublishSchedule
    | publish_control.AddUnpublishSchedule
    | publish_control.CancelUnpublishSchedule
    | publish_control.Publish
    | publish_control.Unpublish,
    Field(discriminator="operation"),
]
_ONLY_LAST = {"publish", "unpublish", "addPublishSchedule"}


class Precondition(Shape):
    type: Literal["isPublished", "isPublishedAndHasNoChanges"]
    value: bool = True

    def holds_for(self, document: Document) -> bool:
        actual = document.publication is not None if self.type == "isPublished" else document.is_published_unchanged
        return actual == self.value


class CommandRequest(Shape):
    version: int | None = None
    preserve_updated_at: bool = False
    preconditions: Annotated[list[Precondition], Field(max_length=100)] = []
    commands: Annotated[list[AnyCommand], Field(min_length=1, max_length=limits.COMMANDS_PER_REQUEST)]

    @classmethod
    def parse(cls, value: Json, root: str = "body") -> Self:
        request = super().parse(value, root)
        for index, command in enumerate(request.commands[:-1]):
            if command.operation in _ONLY_LAST:
                raise Malformed({f"commands.{index}": f'"{command.operation}" can only be the last command'})
        if sum(command.operation == "restoreRevision" for command in request.commands) > limits.RESTORES_PER_REQUEST:
            raise Malformed({"commands": f'"restoreRevision" can be used {limits.RESTORES_PER_REQUEST} times at most'})
        return request

    @classmethod
    def causes(cls, problems: list[ErrorDetails], root: str) -> dict[str, str]:
        """Pydantic puts the operation into a command's path, and clients expect the path of the JSON."""
        causes = {}
        for problem in problems:
            match problem["loc"]:
                case ("commands", index, _operation, *rest):
                    problem["loc"] = ("commands", index, *rest)
                    if len(rest) > 1 and rest[0] == "value":
                        causes[f"commands.{index}.value"] = "must match exactly one schema in oneOf"
        return causes | super().causes(problems, root)

    def check_expectations(self, document: Document) -> None:
        if self.version not in {None, document.version}:
            raise Conflict(
                "The document you tried to update is outdated",
                expectedVersion=self.version,
                currentVersion=document.version,
            )
        for precondition in self.preconditions:
            if not precondition.holds_for(document):
                raise Conflict(f"Precondition failed: '{precondition.type}'")

    def run(self, edit: Edit, actor: Actor) -> Change | None:
        """Each command sees the effect of those before it. None if together they change nothing.

        Adds to the edit's `warnings`.
        """
        index, warnings = 0, edit.warnings
        edit = replace(edit, warnings=[], outline=Outline(edit.body.content))
        try:
            for index, command in enumerate(self.commands):
                edit = command.apply(edit)
                warnings += (f"commands.{index}: {warning}" for warning in dict.fromkeys(edit.warnings))
                edit.warnings.clear()
            return edit.finish(actor)
        except Invalid as error:
            raise Invalid(f"Command at index {index} failed: {error}", commandIndex=index) from None
