"""Commands on the title, the metadata and the body as a whole."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from copydesk.domain.content.components import ContentCheck
from copydesk.domain.content.metadata import check_metadata, check_translations, check_value, field_of
from copydesk.domain.content.metadata_warnings import metadata_warnings
from copydesk.domain.content.outline import Outline
from copydesk.domain.content.texts import text_warnings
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
        edit.warnings.extend(text_warnings(self.value))
        return edit.with_body(title=self.new_value(edit.body.title, lambda title: expect(title, str).strip()))


class SetMetadataProperty(SettingCommand):
    operation: Literal["setMetadataProperty"]
    property_name: str

    def apply(self, edit: Edit) -> Edit:
        name, metadata = self.property_name, edit.body.metadata
        translations = edit.body.translations
        # A property that has left the config can still be cleared, and then goes from the translations too.
        is_stored = name in metadata or any(name in one["metadata"] for one in translations)
        if self.value is not None or not is_stored:
            field_of(edit.rules, name)
        if name not in edit.rules.metadata:
            translations = [one | {"metadata": with_key(one["metadata"], name, None)} for one in translations]
        as_read = edit.document.paths.shown_in(metadata, edit.document.id).get(name)
        value = self.new_value(as_read, lambda given: check_value(field_of(edit.rules, name), given, edit.config), name)
        edit.warnings.extend(metadata_warnings({name: value}, edit.rules.metadata, edit.config))
        return edit.with_body(metadata=with_key(metadata, name, value), translations=translations)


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
        with checking("metadata", "translations"):
            translations = check_translations(past.translations, edit.rules, edit.config)
        with checking("content"):
            content = ContentCheck(edit.config, edit.rules, warnings=edit.warnings).components(past.content)
        restored = edit.with_body(title=past.title, metadata=metadata, content=content, translations=translations)
        return replace(restored, outline=Outline(content))
