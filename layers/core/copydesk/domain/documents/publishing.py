"""Publishing and unpublishing, whoever asks: a command, an import or a schedule. Nothing else makes a text public."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from pydantic import Field

from copydesk.domain.content.components import check_editable_lengths
from copydesk.domain.content.metadata import check_required
from copydesk.domain.documents import publishing_states
from copydesk.domain.documents.document import Actor, Change, Manual, Publication, PublicationDates
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing_states import Action
from copydesk.domain.documents.routing.assigning import published_paths
from copydesk.domain.errors import Invalid, shorten, within
from copydesk.domain.instants import Instant, seconds_between
from copydesk.domain.quick_replace import replace
from copydesk.domain.shapes import Shape, Time

# How late a schedule may fire.
_SCHEDULE_SECONDS = 5

EmbargoReason = Annotated[str, Field(max_length=1000)]


class GivenDates(Shape):
    """The dates that an archive brings along."""

    first_publication_date: Time | None = None
    significant_publication_date: Time | None = None
    visible_publication_date_override: Time | None = None
    last_publication_date: Time | None = None


@contextmanager
def checking(kind: str, field: str | None = None) -> Iterator[None]:
    """Makes what is invalid inside read `Invalid metadata: metadata.title: …`."""
    try:
        with within(field or kind):
            yield
    except Invalid as error:
        raise Invalid(f"Invalid {kind}: {error}") from None


def take(action: Action, edit: Edit, value: object = None, *, by_editor: bool = False) -> Edit:
    """Any action of the table but PUBLISH, which goes through `publish`."""
    if value is not None:
        _require_feature(action, edit)
    return replace(edit, document=publishing_states.take(action, edit.document, edit.now, value, by_editor=by_editor))


def publish(edit: Edit, given: GivenDates | None = None, *, keep_dates: bool = False) -> Edit:
    """With `given`, or a path that has changed, makes a new publication even of an unchanged body."""
    current = edit.document.publication
    # An embargo is the first reason to name, before any fault of the body.
    edit = take(Action.PUBLISH, edit, current)
    dates = edit.document.dates
    if not (keep_dates and dates):
        dates = _dates(dates, given or GivenDates(), edit.dated)
    paths = published_paths(edit, dates.first)
    if given is None and current and current.body_version == edit.body_version and paths == edit.document.paths:
        return edit
    fields = edit.rules.metadata
    with checking("metadata"):
        check_required(edit.body.metadata, fields)
    with checking("content"):
        check_editable_lengths(edit.body.content, edit.config)
    edit = edit.with_head(dates=dates, paths=paths)
    return take(Action.PUBLISH, edit, Publication(edit.next_version, edit.body_version, edit.dated))


def retract(edit: Edit, given: GivenDates) -> Edit:
    """The source takes the document back. Dates tell that it was public elsewhere."""
    edit = take(Action.RETRACT, edit)
    known = given.last_publication_date or given.first_publication_date
    return edit.with_head(dates=_dates(None, given, known)) if known and not edit.document.dates else edit


def fire_schedule(edit: Edit) -> Change | None:
    """Carries out the earliest schedule, if its date has come."""
    document, due = edit.document, edit.document.next_schedule
    if due is None or due > edit.now:
        return None
    actor = Actor("schedule", due)
    if due != document.publish_at:
        return take(Action.EXPIRE, edit, by_editor=Manual.UNPUBLISH_SCHEDULE in document.manual).finish(actor)
    end = document.unpublish_at
    try:
        if end and (end == due or seconds_between(end, edit.now) > _SCHEDULE_SECONDS):
            raise Invalid(f"The unpublish schedule's date, {end}, had already come")
        return publish(edit).finish(actor)
    except Invalid as error:
        return miss_schedule(edit, str(error))


def miss_schedule(edit: Edit, reason: str) -> Change | None:
    actor = Actor("schedule", edit.document.publish_at or edit.now)
    return take(Action.MISS_SCHEDULE, edit, shorten(reason, 500)).finish(actor)


def _require_feature(action: Action, edit: Edit) -> None:
    feature = publishing_states.TRANSITIONS[action].manual
    if feature and edit.rules.definition.publish_control.model_dump(by_alias=True).get(feature) is False:
        raise Invalid(f'Content type "{edit.document.content_type}" has publishControl.{feature} turned off')


def _dates(earlier: PublicationDates | None, given: GivenDates, now: Instant) -> PublicationDates:
    """A date that is left over from an earlier publication is never after the last one."""
    last = given.last_publication_date or now
    first = given.first_publication_date or (min(earlier.first, last) if earlier else last)
    return PublicationDates(
        first=first,
        last=last,
        significant=given.significant_publication_date or (min(earlier.significant, last) if earlier else first),
        visible_override=given.visible_publication_date_override or (earlier.visible_override if earlier else None),
    )
