"""Commands on the title, the metadata and the body as a whole."""

from typing import Annotated, Literal

from pydantic import Field

from copydesk.domain.content.components import ContentCheck
from copydesk.domain.content.metadata import check_metadata, check_value, field_of
from copydesk.domain.documents.commands.base import Command, SettingCommand
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import checking
from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import expect, with_key
from copydesk.domain.shapes import Title


class SetTitle(SettingCommand):
    operation: Literal["setTitle"]
    value: Title

    def apply(self, edit: Edit) -> Edit:
        return edit.with_body(title=self.new_value(edit.body.title, lambda title: expect(title, str).strip()))


class SetMetadataProperty(SettingCommand):
    operation: Literal["setMetadataProperty"]
    property_name: str

    def apply(self, edit: Edit) -> Edit:
        name, metadata = self.property_name, edit.body.metadata
        # A property that has left the config can still be cleared.
        if self.value is not None or name not in metadata:
            field_of(edit.rules, name)
        value = self.new_value(
            metadata.get(name), lambda given: check_value(field_of(edit.rules, name), given, edit.config), name
        )
        return edit.with_body(metadata=with_key(metadata, name, value))


class RestoreRevision(Command):
    operation: Literal["restoreRevision"]
    revision_id: Annotated[int, Field(ge=1)]

    def apply(self, edit: Edit) -> Edit:
        past = edit.past_body(self.revision_id)
        if past is None:
            raise Invalid(f"Revision '{self.revision_id}' does not exist in document '{edit.document.id}'")
        # The config may have changed since.
        with checking("metadata"):
            metadata = check_metadata(past.metadata, edit.rules, edit.config)
        with checking("content"):
            content = ContentCheck(edit.config, edit.rules).components(past.content)
        return edit.with_body(title=past.title, metadata=metadata, content=content)
