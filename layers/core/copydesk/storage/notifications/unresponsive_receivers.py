"""Webhook receivers that timed out: a circuit breaker that all senders share.

Until such a receiver answers, only one sender at a time gets a turn to try it, so it can't occupy them all.
"""

from collections.abc import Iterable
from typing import Self

from copydesk import clock
from copydesk.domain.instants import Instant, plus_seconds, to_datetime
from copydesk.storage import table, transactions
from copydesk.storage.items import InstantAttribute, Item, Key

# Only to tidy up: a receiver's first answer removes its item anyway.
_KEPT_SECONDS = 24 * 3600


class UnresponsiveItem(Item):
    KIND = "suspect"

    next_turn = InstantAttribute()

    @classmethod
    def key(cls, receiver: str) -> Key[Self]:
        """`receiver` is a `Delivery.receiver`, which starts with the project."""
        return Key(cls, receiver, "suspect")


def next_turns(receivers: Iterable[str]) -> dict[str, Instant]:
    """When each may be tried next. Receivers that are not unresponsive are left out."""
    keys = {receiver: UnresponsiveItem.key(receiver) for receiver in receivers}
    found = table.get_many(keys.values())
    return {receiver: item.next_turn for receiver, key in keys.items() if (item := found[key])}


def add(receiver: str) -> None:
    transactions.try_commit(table.put(_item(receiver, clock.now()), table.ABSENT))


def take_turn(receiver: str, next_turn: Instant, seconds: float) -> bool:
    """Whether the caller has the turn that was read as `next_turn`. No one else gets one for `seconds`."""
    now = clock.now()
    later = _item(receiver, plus_seconds(now, seconds))
    return next_turn <= now and transactions.try_commit(table.put(later, UnresponsiveItem.next_turn == next_turn))


def clear(receiver: str) -> None:
    transactions.commit(table.delete(UnresponsiveItem.key(receiver)))


def _item(receiver: str, next_turn: Instant) -> UnresponsiveItem:
    expires = int(to_datetime(next_turn).timestamp()) + _KEPT_SECONDS
    return UnresponsiveItem.key(receiver).new(next_turn=next_turn, expires=expires)
