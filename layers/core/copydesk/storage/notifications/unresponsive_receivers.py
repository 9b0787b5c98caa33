"""Webhook receivers that kept a sender waiting in vain: a circuit breaker that all senders share.

While a receiver is a suspect, one sender at a time gets a turn with it, so it can't occupy them all.
"""

from collections.abc import Iterable
from typing import Self

from copydesk import clock
from copydesk.domain.instants import Instant, plus_seconds, to_datetime
from copydesk.storage import table
from copydesk.storage.items import InstantAttribute, Item, Key

# Only to tidy up: an old suspect is cleared by its first answer.
_KEPT_SECONDS = 24 * 3600


class SuspectItem(Item):
    KIND = "suspect"

    next_turn = InstantAttribute()

    @classmethod
    def key(cls, receiver: str) -> Key[Self]:
        """`receiver` is a `Delivery.receiver`, which starts with the project."""
        return Key(cls, receiver, "suspect")


def next_turns(receivers: Iterable[str]) -> dict[str, Instant]:
    """For those that are suspects."""
    keys = {receiver: SuspectItem.key(receiver) for receiver in receivers}
    found = table.get_many(keys.values())
    return {receiver: item.next_turn for receiver, key in keys.items() if (item := found[key])}


def add(receiver: str) -> None:
    table.try_commit(table.put(_item(receiver, clock.now()), table.ABSENT))


def take_turn(receiver: str, next_turn: Instant, seconds: float) -> bool:
    """Whether the caller has the turn that was read as `next_turn`. No one else gets one for `seconds`."""
    now = clock.now()
    later = _item(receiver, plus_seconds(now, seconds))
    return next_turn <= now and table.try_commit(table.put(later, SuspectItem.next_turn == next_turn))


def clear(receiver: str) -> None:
    table.commit(table.delete(SuspectItem.key(receiver)))


def _item(receiver: str, next_turn: Instant) -> SuspectItem:
    expires = int(to_datetime(next_turn).timestamp()) + _KEPT_SECONDS
    return SuspectItem.key(receiver).new(next_turn=next_turn, expires=expires)
