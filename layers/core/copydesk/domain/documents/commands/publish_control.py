"""Commands that decide whether and when a document is public."""

from typing import Literal

from copydesk.domain.documents.commands.base import Command
from copydesk.domain.documents.document import Embargo
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import EmbargoReason, publish, take
from copydesk.domain.documents.publishing_states import Action
from copydesk.domain.shapes import Time


class Publish(Command):
    operation: Literal["publish"]
    # So that mending a typo doesn't list an old article as today's news.
    keep_dates: bool = False

    def apply(self, edit: Edit) -> Edit:
        return publish(edit, keep_dates=self.keep_dates)


class Unpublish(Command):
    operation: Literal["unpublish"]

    def apply(self, edit: Edit) -> Edit:
        if edit.document.publication:
            return take(Action.RETRACT, edit, by_editor=True)
        # If its time in public is still to come, that must end as planned.
        return edit if edit.document.publish_at else take(Action.SET_UNPUBLISH_SCHEDULE, edit, by_editor=True)


class SetEmbargo(Command):
    operation: Literal["setEmbargo"]
    reason: EmbargoReason | None = None
    until: Time | None = None

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_EMBARGO, edit, Embargo(self.reason, self.until), by_editor=True)


class RemoveEmbargo(Command):
    operation: Literal["removeEmbargo"]

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_EMBARGO, edit, by_editor=True)


class AddPublishSchedule(Command):
    operation: Literal["addPublishSchedule"]
    date: Time

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_PUBLISH_SCHEDULE, edit, self.date, by_editor=True)


class CancelPublishSchedule(Command):
    operation: Literal["cancelPublishSchedule"]

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_PUBLISH_SCHEDULE, edit, by_editor=True) if edit.document.publish_at else edit


class AddUnpublishSchedule(Command):
    operation: Literal["addUnpublishSchedule"]
    date: Time

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_UNPUBLISH_SCHEDULE, edit, self.date, by_editor=True)


class CancelUnpublishSchedule(Command):
    operation: Literal["cancelUnpublishSchedule"]

    def apply(self, edit: Edit) -> Edit:
        return take(Action.SET_UNPUBLISH_SCHEDULE, edit, by_editor=True)
