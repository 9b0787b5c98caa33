"""Finds what has changed in the tables, streams and queues, in a form that can be saved and applied again.

A change is a JSON list: its kind, the scope of its table, queue or trigger, and then its own values.
"""

import json
from collections import deque
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from ministack.services import dynamodb, lambda_svc, sqs
from pydantic_core import PydanticSerializationError, to_json

from copydesk_cli.local.host import streams
from copydesk_cli.local.host.streams import Scope

Change = list[Any]

# Every write to a table goes through these two.
_set_item, _remove_item = dynamodb._set_item, dynamodb._remove_item


class ChangeTracker:
    """Tracks from the moment it is made. Call `take` on the event loop, where no request is ever half done."""

    def __init__(self) -> None:
        # A deque, as expired items are removed by a thread.
        self._written: deque[tuple[Any, str, str]] = deque()
        self._stream_ends: dict[Scope, int] = {}
        self._positions: dict[Scope, int] = {}
        self._message_ids: dict[Scope, set[str]] = {}
        dynamodb._set_item, dynamodb._remove_item = self._set_item, self._remove_item
        self.take()

    def take(self) -> list[Change]:
        """All that has changed since the last call."""
        return [*self._items(), *self._records(), *self._moved_positions(), *self._messages()]

    def _set_item(self, table: Any, pk: str, sk: str, item: Any) -> Any:
        old = _set_item(table, pk, sk, item)
        self._written.append((table, pk, sk))
        return old

    def _remove_item(self, table: Any, pk: str, sk: str) -> Any:
        old = _remove_item(table, pk, sk)
        self._written.append((table, pk, sk))
        return old

    def _items(self) -> Iterator[Change]:
        while self._written:
            table, pk, sk = self._written.popleft()
            _, _, _, region, account, _ = table["TableArn"].split(":")
            yield ["item", (account, region, table["TableName"]), pk, sk, table["items"].get(pk, {}).get(sk)]

    def _records(self) -> Iterator[Change]:
        for table, records in dynamodb._stream_records.all_items():
            first = streams.first_position(table)
            start = max(first, self._stream_ends.get(table, 0))
            yield from (["record", table, record] for record in records[start - first :])
            self._stream_ends[table] = first + len(records)

    def _moved_positions(self) -> Iterator[Change]:
        for consumer, position in lambda_svc._dynamodb_stream_positions.all_items():
            if self._positions.get(consumer) != position:
                self._positions[consumer] = position
                yield ["position", consumer, position]

    def _messages(self) -> Iterator[Change]:
        """MiniStack adds and removes messages in many places, but it only ever adds them at the end."""
        for scope, queue in sqs._queues.all_items():
            known, messages = self._message_ids.setdefault(scope, set()), queue["messages"]
            for message in _unknown_tail(messages, known):
                known.add(message["id"])
                yield ["sent", scope, message]
            if len(known) > len(messages):
                deleted = known.difference(message["id"] for message in messages)
                known -= deleted
                yield ["deleted", scope, list(deleted)]


def _unknown_tail(messages: list[Any], known: set[str]) -> list[Any]:
    return list(takewhile(lambda message: message["id"] not in known, reversed(messages)))[::-1]


def everything() -> Iterator[Change]:
    """The changes that would fill empty tables and streams as they are now. Another thread may read them later.

    Copying the containers is enough, since MiniStack replaces an item and never alters it.
    """
    tables = [
        (scope, [(pk, partition.copy()) for pk, partition in list(table["items"].items())])
        for scope, table in dynamodb._tables.all_items()
    ]
    kept = [(table, streams.undelivered(table)[1]) for table, _ in dynamodb._stream_records.all_items()]

    def changes() -> Iterator[Change]:
        for scope, partitions in tables:
            yield from (["item", scope, pk, sk, item] for pk, items in partitions for sk, item in items.items())
        for table, records in kept:
            yield from (["record", table, record] for record in records)

    return changes()


def as_line(changes: list[Change]) -> bytes:
    try:
        return to_json(changes) + b"\n"
    except PydanticSerializationError:
        # Several times slower, but it can write half a surrogate pair.
        return json.dumps(changes).encode() + b"\n"


def apply(change: Change) -> None:
    kind, scope, *values = change
    _APPLY[kind](tuple(scope), *values)


def _apply_item(scope: Scope, pk: str, sk: str, item: Any) -> None:
    # A table or a queue may be missing: one that was made after the snapshot.
    if (table := dynamodb._tables.get_scoped(*scope)) is None:
        return
    if item is None:
        _remove_item(table, pk, sk)
    else:
        _set_item(table, pk, sk, item)


def _apply_record(table: Scope, record: Any) -> None:
    streams.kept_records(table).append(record)


def _apply_position(consumer: Scope, position: int) -> None:
    lambda_svc._dynamodb_stream_positions.set_scoped(*consumer, position)


def _apply_sent(scope: Scope, message: Any) -> None:
    if (queue := sqs._queues.get_scoped(*scope)) is None:
        return
    queue["messages"].append(message)
    if key := message.get("dedup_cache_key"):
        queue["fifo_seq"] = max(queue["fifo_seq"], int(message["seq"]))
        expires = message["sent_at"] + sqs._DEDUP_WINDOW_S
        queue["dedup_cache"][key] = {"expire": expires, "id": message["id"], "seq": message["seq"]}


def _apply_deleted(scope: Scope, ids: list[str]) -> None:
    if queue := sqs._queues.get_scoped(*scope):
        deleted = set(ids)
        queue["messages"] = [message for message in queue["messages"] if message["id"] not in deleted]


_APPLY: dict[str, Any] = {
    "item": _apply_item,
    "record": _apply_record,
    "position": _apply_position,
    "sent": _apply_sent,
    "deleted": _apply_deleted,
}
