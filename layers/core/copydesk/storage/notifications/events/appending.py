"""Adding to an event log: each occurrence once, however often it is offered and however many processes append.

On AWS each shard of the stream has a notifier of its own, and a transaction that loses a race is billed in full. So a
process that has lost one claims the log before it appends, and then loses only small claims. Claims save money and
nothing else: the condition on the last id is what keeps the log right.
"""

from collections.abc import Iterable, Iterator, Sequence

from copydesk import clock
from copydesk.domain.instants import Instant, plus_seconds
from copydesk.domain.notifications.events import Event, Occurrence
from copydesk.storage import blobs, table, transactions
from copydesk.storage.notifications.events.items import (
    PAGE_EVENTS,
    PageItem,
    PointerItem,
    Tail,
    TailItem,
    folder,
    page_of,
    types_of,
)
from copydesk.storage.notifications.events.receipts import Receipts, own_events
from copydesk.storage.transactions import Write

_CLAIM_SECONDS = 2
_CONTENDED_FOR_SECONDS = 600

# Until when this process claims each project's log.
_contended: dict[str, Instant] = {}


def append(project: str, occurrences: Iterable[Occurrence]) -> dict[str, Event]:
    """Appends them in order. Returns each one's event by its key, whether that was stored now or before."""
    waiting = list({occurrence.key: occurrence for occurrence in occurrences}.values())
    events: dict[str, Event] = {}
    while waiting:
        events |= _append_some(project, waiting)
        waiting = [occurrence for occurrence in waiting if occurrence.key not in events]
    return events


def _append_some(project: str, waiting: Sequence[Occurrence]) -> dict[str, Event]:
    """Deals with at least one, and fills the open page at most."""
    tries = clock.Tries("append events")
    while tries.another():
        tail = Tail.read(project)
        fitting = waiting[: PAGE_EVENTS - len(tail.open_events)]
        receipts = Receipts(project, fitting)
        if earlier := receipts.shared_events():
            return earlier
        if tail.claimed_until and tail.claimed_until > clock.now():
            _note_contention(project)
            continue
        if _is_worth_claiming(project, tail, len(waiting)):
            # Only an append ends a claim early, so one that was made for repeats would hold up every notifier.
            if earlier := own_events(project, fitting):
                return earlier
            if not _claim(project, tail):
                continue
        as_read = TailItem.last_id == tail.last_id if tail.last_id else table.ABSENT
        events = _extend(tail, fitting)
        sealing = list(_seal(project, tail)) if len(tail.open_events) == PAGE_EVENTS else []
        try:
            transactions.commit(
                table.put(tail.item(project), as_read), *receipts.writes(events, tail.last_at), *sealing
            )
        except transactions.ConditionFailed as failure:
            if 0 in failure.positions:
                _note_contention(project)
            # Repeats are rare, so own receipts are read only once one has been in the way.
            if failure.positions != [0] and (earlier := own_events(project, waiting)):
                return earlier
        else:
            return events


def _is_worth_claiming(project: str, tail: Tail, event_count: int) -> bool:
    now = clock.now()
    # A claim costs as much as one event.
    return _contended.get(project, now) > now and tail.last_id > 0 and event_count > 1


def _claim(project: str, tail: Tail) -> bool:
    now = clock.now()
    unclaimed = TailItem.claimed_until.does_not_exist() | (TailItem.claimed_until <= now)
    claimed = tail.item(project, claimed_until=plus_seconds(now, _CLAIM_SECONDS))
    return transactions.try_commit(table.put(claimed, (TailItem.last_id == tail.last_id) & unclaimed))


def _note_contention(project: str) -> None:
    _contended[project] = plus_seconds(clock.now(), _CONTENDED_FOR_SECONDS)


def _extend(tail: Tail, occurrences: Iterable[Occurrence]) -> dict[str, Event]:
    # Time never runs backwards in the log, whatever this machine's clock says: a range of times is a range of ids.
    tail.last_at = max(tail.last_at, clock.now())
    events = {}
    for occurrence in occurrences:
        tail.last_id += 1
        events[occurrence.key] = event = occurrence.as_event(tail.last_id, tail.last_at)
        tail.open_events.append(event)
        if types_of(event) not in tail.types:
            tail.types.append(types_of(event))
    return events


def _seal(project: str, tail: Tail) -> Iterator[Write]:
    page = page_of(tail.last_id)
    yield table.put(PageItem.key(project, page).new(**blobs.pack(tail.open_rows(), folder(project))))
    yield table.put(PointerItem.by_time(project, tail.last_at, page).new())
    for type_number in {tail.type_number(event) for event in tail.open_events}:
        yield table.put(PointerItem.by_type(project, type_number, page).new())
    tail.open_events = []
