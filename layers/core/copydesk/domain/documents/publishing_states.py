"""Whether and when a document is public, as one table of transitions. Commands, imports and schedules all use it."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from copydesk.domain.documents.document import Document, Embargo, Manual
from copydesk.domain.errors import Invalid
from copydesk.domain.instants import Instant
from copydesk.domain.quick_replace import replace


class Action(Enum):
    PUBLISH = auto()
    # It is taken back, and no schedule may publish it again.
    RETRACT = auto()
    # Its time in public is over, as the unpublish schedule said.
    EXPIRE = auto()
    # The publish schedule's date has come, but the document can't be published.
    MISS_SCHEDULE = auto()
    # Each of these takes None to remove what is set.
    SET_EMBARGO = auto()
    SET_PUBLISH_SCHEDULE = auto()
    SET_UNPUBLISH_SCHEDULE = auto()


class Transition(NamedTuple):
    # The field that takes the action's value, and those that are emptied.
    sets: str | None = None
    clears: tuple[str, ...] = ()
    # Given the document, the value and the time: why the action is refused, if it is.
    refusal: Callable[[Document, Any, Instant], str | None] = lambda *_: None
    retracts: bool = False
    # The manual change that this is when an editor does it, and the earlier ones that it puts an end to.
    manual: Manual | None = None
    overrules: tuple[Manual, ...] = ()


def embargo_notice(document: Document, moment: Instant) -> str | None:
    """Why the document can't be public at that moment, if it can't."""
    if document.embargo is None or not document.embargo.holds_at(moment):
        return None
    until = f" until {document.embargo.until}" if document.embargo.until else ""
    return f"The document is under embargo{until}"


def _under_embargo(document: Document, _publication: object, now: Instant) -> str | None:
    return embargo_notice(document, now)


def _under_embargo_then(document: Document, date: Instant | None, now: Instant) -> str | None:
    notice = date and embargo_notice(document, max(date, now))
    return notice and f"{notice}, so it can't be published at {date}"


def _public_too_soon(document: Document, embargo: Embargo | None, now: Instant) -> str | None:
    if embargo and document.publication:
        return "An embargo can't be set on a published document: unpublish it first"
    if embargo and document.publish_at and embargo.holds_at(max(document.publish_at, now)):
        return f"The embargo would outlast the publish schedule at {document.publish_at}: cancel that first"
    return None


TRANSITIONS = {
    Action.PUBLISH: Transition(
        sets="publication",
        clears=("publish_at", "schedule_error", "embargo"),
        refusal=_under_embargo,
        overrules=(Manual.RETRACTION, Manual.PUBLISH_SCHEDULE, Manual.EMBARGO),
    ),
    Action.RETRACT: Transition(
        clears=("publication", "publish_at", "unpublish_at"),
        retracts=True,
        manual=Manual.RETRACTION,
        overrules=(Manual.UNPUBLISH_SCHEDULE,),
    ),
    # A later publish schedule stays: the gap was planned.
    Action.EXPIRE: Transition(
        clears=("publication", "unpublish_at"),
        retracts=True,
        manual=Manual.RETRACTION,
        overrules=(Manual.UNPUBLISH_SCHEDULE,),
    ),
    Action.MISS_SCHEDULE: Transition(sets="schedule_error", clears=("publish_at",)),
    Action.SET_EMBARGO: Transition(sets="embargo", refusal=_public_too_soon, manual=Manual.EMBARGO),
    Action.SET_PUBLISH_SCHEDULE: Transition(
        sets="publish_at", clears=("schedule_error",), refusal=_under_embargo_then, manual=Manual.PUBLISH_SCHEDULE
    ),
    Action.SET_UNPUBLISH_SCHEDULE: Transition(sets="unpublish_at", manual=Manual.UNPUBLISH_SCHEDULE),
}


def take(action: Action, document: Document, now: Instant, value: object, *, by_editor: bool) -> Document:
    """The document after the action. Raises `Invalid` if the action is refused."""
    transition = TRANSITIONS[action]
    if reason := transition.refusal(document, value, now):
        raise Invalid(reason)
    changes: dict[str, Any] = dict.fromkeys(transition.clears) | ({transition.sets: value} if transition.sets else {})
    after = replace(document, **changes, retracted=document.retracted or transition.retracts)
    manual = document.manual.difference(transition.overrules)
    if transition.manual and by_editor and after != document:
        manual |= {transition.manual}
    elif transition.sets and not by_editor:
        # The value is the source's now.
        manual -= {transition.manual}
    return replace(after, manual=manual)
