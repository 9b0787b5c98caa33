"""Publishing and unpublishing, whoever asks: a command, an import or a schedule. Nothing else makes a text public."""

from collections.abc import Iterator
from contextlib import contextmanager

from copydesk.domain.content.components import check_editable_lengths
from copydesk.domain.content.metadata import check_required
from copydesk.domain.documents.document import Actor, Change, Document, Publication, PublicationDates
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Invalid, shorten, within
from copydesk.domain.instants import Instant
from copydesk.domain.shapes import Shape, Time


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


def embargo_notice(document: Document, moment: Instant) -> str | None:
    """Why the document can't be public at that moment, if it can't."""
    if document.embargo is None or not document.embargo.holds_at(moment):
        return None
    until = f" until {document.embargo.until}" if document.embargo.until else ""
    return f"The document is under embargo{until}"


def publish(edit: Edit, given: GivenDates | None = None) -> Edit:
    """With `given`, makes a new publication even of an unchanged body."""
    document, body_version = edit.document, edit.body_version
    if notice := embargo_notice(document, edit.now):
        raise Invalid(notice)
    edit = edit.with_head(publish_at=None, schedule_error=None, embargo=None)
    if given is None and document.publication and document.publication.body_version == body_version:
        return edit
    fields = edit.rules.metadata
    with checking("metadata"):
        check_required(edit.body.metadata, fields)
    with checking("content"):
        check_editable_lengths(edit.body.content, edit.config)
    dates = _dates(document.dates, given or GivenDates(), edit.dated)
    return edit.with_head(publication=Publication(edit.next_version, body_version, edit.dated), dates=dates)


def unpublish(edit: Edit) -> Edit:
    return edit.with_head(publication=None, unpublish_at=None)


def retract(edit: Edit, given: GivenDates) -> Edit:
    """The source takes the document back, so no schedule may publish it. Dates tell that it was public elsewhere."""
    edit = unpublish(edit).with_head(publish_at=None)
    known = given.last_publication_date or given.first_publication_date
    return edit.with_head(dates=_dates(None, given, known)) if known and not edit.document.dates else edit


def fire_schedule(edit: Edit) -> Change | None:
    """Carries out the earliest schedule, if its date has come."""
    due = edit.document.next_schedule
    if due is None or due > edit.now:
        return None
    if due != edit.document.publish_at:
        return unpublish(edit).finish(Actor("schedule", due))
    try:
        edit = publish(edit)
    except Invalid as error:
        edit = edit.with_head(publish_at=None, schedule_error=shorten(str(error), 500))
    return edit.finish(Actor("schedule", due))


def _dates(earlier: PublicationDates | None, given: GivenDates, now: Instant) -> PublicationDates:
    last = given.last_publication_date or now
    first = given.first_publication_date or (earlier.first if earlier else last)
    return PublicationDates(
        first=first,
        last=last,
        significant=given.significant_publication_date or (earlier.significant if earlier else first),
        visible_override=given.visible_publication_date_override or (earlier.visible_override if earlier else None),
    )
