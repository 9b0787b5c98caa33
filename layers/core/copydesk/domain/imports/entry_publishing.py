"""What an entry's `autoPublish` and `publishControl` do, by the same transitions as commands."""

from collections.abc import Iterator

from copydesk.domain.documents.document import Document, Embargo, Manual
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import GivenDates, publish, take
from copydesk.domain.documents.publishing_states import Action, embargo_notice
from copydesk.domain.errors import within
from copydesk.domain.imports.entries import Entry
from copydesk.domain.instants import Instant


def with_embargo(entry: Entry, edit: Edit, warnings: list[str]) -> Edit:
    given, document = entry.publish_control.embargo, edit.document
    if given is None:
        return edit
    embargo = Embargo(given.reason, given.until)
    # A correction often still carries the embargo under which the story first came.
    holds = given.enforced and embargo.holds_at(edit.now)
    standing = document.embargo if embargo_notice(document, edit.now) else None
    editors = standing if Manual.EMBARGO in document.manual else None
    if editors and not (holds and editors.until and embargo.holds_at(editors.until)):
        if not holds or embargo.until != editors.until:
            warnings.append("publishControl.embargo: An editor has set a longer embargo, which stays")
        return edit
    if not holds:
        return take(Action.SET_EMBARGO, edit)
    if document.publish_at and _replaces_schedule(entry, edit, embargo):
        edit = take(Action.SET_PUBLISH_SCHEDULE, edit)
    with within("publishControl.embargo"):
        # An editor's embargo that is extended stays theirs, so that no later entry can shorten it.
        return take(Action.SET_EMBARGO, edit, embargo, by_editor=editors is not None)


def _replaces_schedule(entry: Entry, edit: Edit, embargo: Embargo) -> bool:
    if entry.flags.auto_publish and entry.publish_control.publish_schedule:
        return True
    is_the_sources = Manual.PUBLISH_SCHEDULE not in edit.document.manual
    return is_the_sources and embargo.holds_at(edit.document.publish_at or edit.now)


def auto_publish(entry: Entry, edit: Edit, warnings: list[str]) -> tuple[Edit, str | None]:
    """Publishes the draft, or gives the reason why not yet."""
    if entry.flags.retracted_later and edit.document.retracted:
        return edit, "A later entry retracts the document again"
    control = entry.publish_control
    start, end = (schedule and schedule.date for schedule in (control.publish_schedule, control.unpublish_schedule))
    if end and end <= edit.now:
        edit = take(Action.RETRACT, edit)
        if not start or start <= edit.now:
            return edit, f"Its unpublishSchedule, {end}, has passed"
    elif end:
        with within("publishControl.unpublishSchedule"):
            edit = take(Action.SET_UNPUBLISH_SCHEDULE, edit, end)
    if start and start > edit.now:
        if set(_given(entry.dates).values()) - {start}:
            warnings.append("publishControl: The dates have no effect, as publishSchedule decides them")
        with within("publishControl.publishSchedule"):
            return take(Action.SET_PUBLISH_SCHEDULE, edit, start), f"It is scheduled for {start}"
    if notice := embargo_notice(edit.document, edit.now):
        return edit, notice
    if edit.document.publish_at and Manual.PUBLISH_SCHEDULE in edit.document.manual:
        warnings.append("flags.autoPublish: Published now, in place of an editor's publish schedule")
    if edit.document.unpublish_at is None:
        # This overrules an editor who had cancelled one.
        edit = take(Action.SET_UNPUBLISH_SCHEDULE, edit)
    edit = publish(edit, entry.dates)
    warnings += _date_warnings(entry.dates, edit)
    return edit, None


def unheeded(entry: Entry, document: Document) -> Iterator[str]:
    """Warnings about the parts of `publishControl` that the entry's flags leave without effect."""
    if entry.flags.auto_publish:
        return
    if _given(entry.dates) and not entry.flags.unpublish:
        yield "publishControl: The dates have no effect without flags.autoPublish or flags.unpublish"
    if entry.publish_control.publish_schedule or entry.publish_control.unpublish_schedule:
        yield "publishControl: A schedule has no effect without flags.autoPublish"
    if document.publish_at and Manual.PUBLISH_SCHEDULE not in document.manual and not entry.flags.unpublish:
        yield "flags: An earlier entry's publishSchedule will publish this draft. To cancel it, send flags.unpublish"


def _date_warnings(given: GivenDates, edit: Edit) -> Iterator[str]:
    if any(date > edit.now for date in _given(given).values()):
        yield (
            "publishControl: A date is in the future, but the document is public now. "
            "To publish it later, use publishControl.publishSchedule"
        )
    if (dates := edit.document.dates) and dates.first > dates.last:
        yield "publishControl.firstPublicationDate: It is after the last publication date"


def _given(dates: GivenDates) -> dict[str, Instant]:
    return {name: date for name in GivenDates.model_fields if (date := getattr(dates, name))}
