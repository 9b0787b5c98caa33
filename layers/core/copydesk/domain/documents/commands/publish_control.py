"""Commands that decide whether and when a document is public."""

from typing import Annotated, Literal

from pydantic import Field

from copydesk.domain.documents import publishing
from copydesk.domain.documents.commands.base import Command
from copydesk.domain.documents.document import Embargo
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Invalid
from copydesk.domain.shapes import Time


def _require(edit: Edit, feature: str, setting: object) -> None:
    if setting is False:
        raise Invalid(f'Content type "{edit.document.content_type}" has publishControl.{feature} turned off')


class Publish(Command):
    operation: Literal["publish"]

    def apply(self, edit: Edit) -> Edit:
        return publishing.publish(edit)


class Unpublish(Command):
    operation: Literal["unpublish"]

    def apply(self, edit: Edit) -> Edit:
        if edit.document.publish_at and not edit.document.publication:
            # Its time in public is still to come, and must end as planned.
            return edit
        return publishing.unpublish(edit)


class SetEmbargo(Command):
    operation: Literal["setEmbargo"]
    reason: Annotated[str, Field(max_length=1000)] | None = None
    until: Time | None = None

    def apply(self, edit: Edit) -> Edit:
        _require(edit, "embargo", edit.rules.definition.publish_control.embargo)
        document, embargo = edit.document, Embargo(self.reason, self.until)
        if document.publication:
            raise Invalid("An embargo can't be set on a published document: unpublish it first")
        if document.publish_at and embargo.holds_at(max(document.publish_at, edit.now)):
            raise Invalid(f"The embargo would outlast the publish schedule at {document.publish_at}: cancel that first")
        return edit.with_head(embargo=embargo)


class RemoveEmbargo(Command):
    operation: Literal["removeEmbargo"]

    def apply(self, edit: Edit) -> Edit:
        return edit.with_head(embargo=None)


class AddPublishSchedule(Command):
    operation: Literal["addPublishSchedule"]
    date: Time

    def apply(self, edit: Edit) -> Edit:
        _require(edit, "publishSchedule", edit.rules.definition.publish_control.publish_schedule)
        if notice := publishing.embargo_notice(edit.document, max(self.date, edit.now)):
            raise Invalid(f"{notice}, so it can't be published at {self.date}")
        return edit.with_head(publish_at=self.date, schedule_error=None)


class CancelPublishSchedule(Command):
    operation: Literal["cancelPublishSchedule"]

    def apply(self, edit: Edit) -> Edit:
        return edit.with_head(publish_at=None)


class AddUnpublishSchedule(Command):
    operation: Literal["addUnpublishSchedule"]
    date: Time

    def apply(self, edit: Edit) -> Edit:
        _require(edit, "unpublishSchedule", edit.rules.definition.publish_control.unpublish_schedule)
        return edit.with_head(unpublish_at=self.date)


class CancelUnpublishSchedule(Command):
    operation: Literal["cancelUnpublishSchedule"]

    def apply(self, edit: Edit) -> Edit:
        return edit.with_head(unpublish_at=None)
