"""Receipts say that a change has its event, for as long as the table's stream could report that change again.

Each costs two write units. An import makes documents with neighbouring ids, so their first events share a receipt.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from copydesk.domain.instants import Instant, to_datetime
from copydesk.domain.json_values import JsonObject
from copydesk.domain.notifications.events import Event, Occurrence
from copydesk.storage import table
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

# The stream keeps a change for one day.
_KEPT_SECONDS = 3 * 24 * 3600
# Part of the stored format. So many fit into 1 KB.
_SHARING_DOCUMENTS = 16


class ReceiptItem(Item):
    KIND = "event-receipt"

    event_id = IntAttribute()
    created_at = InstantAttribute()

    @classmethod
    def key(cls, project: str, occurrence_key: str) -> Key[Self]:
        return Key(cls, f"{project}#receipt#{occurrence_key}", "receipt")


class SharedReceiptItem(Item):
    KIND = "shared-event-receipt"

    # For the digest of each occurrence's key, its event's id and time.
    events = JsonAttribute()

    @classmethod
    def key(cls, project: str, group: int) -> Key[Self]:
        return Key(cls, f"{project}#receipts#{group}", "receipt")


class Receipts:
    """Those of some occurrences. Read the log's tail first: its condition then guards the shared receipts too."""

    def __init__(self, project: str, occurrences: Sequence[Occurrence]) -> None:
        self._project, self._occurrences = project, occurrences
        groups = {_group(one) for one in occurrences if one.is_of_new_document}
        keys = {group: SharedReceiptItem.key(project, group) for group in groups}
        found = table.get_many(keys.values())
        self._shared: dict[int, JsonObject] = {
            group: item.events if (item := found[key]) else {} for group, key in keys.items()
        }

    def shared_events(self) -> dict[str, Event]:
        return {
            one.key: one.as_event(*known)
            for one in self._occurrences
            if one.is_of_new_document and (known := self._shared[_group(one)].get(_digest(one)))
        }

    def writes(self, events: Mapping[str, Event], now: Instant) -> Iterator[Write]:
        """One fails its condition if an occurrence has a receipt of its own already."""
        expires = int(to_datetime(now).timestamp()) + _KEPT_SECONDS
        for one in self._occurrences:
            event = events[one.key]
            if one.is_of_new_document:
                self._shared[_group(one)][_digest(one)] = [event.id, event.created_at]
            else:
                key = ReceiptItem.key(self._project, one.key)
                yield table.put(key.new(event_id=event.id, created_at=event.created_at, expires=expires), table.ABSENT)
        for group, held in self._shared.items():
            yield table.put(SharedReceiptItem.key(self._project, group).new(events=held, expires=expires))


def own_events(project: str, occurrences: Sequence[Occurrence]) -> dict[str, Event]:
    """The events of those that have a receipt of their own."""
    keys = {one: ReceiptItem.key(project, one.key) for one in occurrences if not one.is_of_new_document}
    found = table.get_many(keys.values())
    return {
        occurrence.key: occurrence.as_event(receipt.event_id, receipt.created_at)
        for occurrence, key in keys.items()
        if (receipt := found[key])
    }


def _group(occurrence: Occurrence) -> int:
    return occurrence.document_id // _SHARING_DOCUMENTS


def _digest(occurrence: Occurrence) -> str:
    return hashlib.sha256(occurrence.key.encode()).hexdigest()[:14]
