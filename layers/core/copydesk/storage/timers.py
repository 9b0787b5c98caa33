"""Waking the scheduler for an item, when its `due_at` comes.

The item is the truth and a message only a reminder, so one that is lost, repeated or out of date does no harm.
"""

import math
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from pynamodb.expressions.update import Action

from copydesk import clock, settings
from copydesk.domain.instants import Instant, plus_seconds, seconds_between
from copydesk.domain.json_values import JsonObject
from copydesk.storage import queues, table
from copydesk.storage.items import DUE_SHARDS, Item, Key, due_shard
from copydesk.telemetry import logger

# Two ticks and a little, as a tick may come up to a minute late.
HORIZON_SECONDS = 130

# Which item to look at, and when. Only storage modules make one or look inside it.
Reminder: TypeAlias = tuple[Key[Item], Instant]


def set_due(key: Key[Item], due_at: Instant | None) -> list[Action]:
    """For an update. A put takes `due_at` from its item."""
    if due_at is None:
        return [Item.due_at.remove(), Item.due_shard.remove()]
    return [Item.due_at.set(due_at), Item.due_shard.set(due_shard(key.pk))]


def remind(reminders: Iterable[Reminder]) -> None:
    """Sends a message for each date that is too near to leave to the next tick."""
    now = clock.now()
    waits = ((key, seconds_between(now, due_at)) for key, due_at in reminders)
    queues.send(
        settings.current().timer_queue,
        (
            queues.Message({"pk": key.pk, "sk": key.sk}, delay_seconds=max(0, math.ceil(wait)))
            for key, wait in waits
            if wait <= HORIZON_SECONDS
        ),
    )


def try_remind(reminders: Iterable[Reminder]) -> None:
    """For a request whose write is stored, and which has therefore succeeded. The next tick finds the items anyway."""
    try:
        remind(reminders)
    except Exception as error:  # noqa: BLE001
        logger.warning("reminder not sent", error=type(error).__name__)


def due_soon() -> Iterator[Reminder]:
    horizon = plus_seconds(clock.now(), HORIZON_SECONDS)
    for number in range(DUE_SHARDS):
        for item in table.query(Item, (Item.due_shard == str(number)) & (Item.due_at <= horizon), index="due"):
            yield reminder_for(item, item.due_at)


def reminder_for(item: Item, due_at: Instant) -> Reminder:
    return Key(Item, item.pk, item.sk), due_at


def item_named_in(message: JsonObject, kinds: Iterable[type[Item]]) -> Item | None:
    """The item that a reminder's message is about, if it still exists and is of one of these kinds."""
    pk, sk = message["pk"], message["sk"]
    found = table.get_many([Key(Item, pk, sk)])
    return next((item for kind in kinds if (item := found[Key(kind, pk, sk)])), None)
