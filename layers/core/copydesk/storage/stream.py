"""What the records of the table's stream say. Each holds an item as it was before a write, and after."""

from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from copydesk.domain.media.events import MediaChange, media_change
from copydesk.domain.notifications.transitions import Transition, transition
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import RESTORED, Item
from copydesk.storage.media.entries import MediaEntryItem

Record: TypeAlias = dict[str, Any]
ItemT = TypeVar("ItemT", bound=Item)


def transition_in(record: Record) -> Transition | None:
    before, after = (head.document() if head else None for head in _images(record, HeadItem))
    latest = after or before
    if latest is None:
        return None
    # What takes a deleted document's place names who deleted it.
    named = record["dynamodb"].get("NewImage", {}).get("actor")
    change = transition(before, after, ActorAttribute().deserialize(named["S"]) if named else latest.actor)
    # A change of format 1 may have been dealt with before an upgrade, when no receipt was shared.
    if change and change.occurrence and before is None and int(record["dynamodb"]["NewImage"]["format"]["N"]) > 1:
        return replace(change, occurrence=replace(change.occurrence, is_of_new_document=True))
    return change


def job_finished_in(record: Record) -> JobItem | None:
    before, after = _images(record, JobItem)
    return after if after and after.is_finished and not (before and before.is_finished) else None


def media_change_in(record: Record) -> MediaChange | None:
    before, after = (item.entry() if item else None for item in _images(record, MediaEntryItem))
    return media_change(before, after) if after else None


def is_restored(record: Record) -> bool:
    """Whether the write came from a backup. That is no news, and its project may not be there yet."""
    change = record["dynamodb"]
    return RESTORED in change.get("NewImage", {}) and RESTORED not in change.get("OldImage", {})


def _images(record: Record, model: type[ItemT]) -> list[ItemT | None]:
    if is_restored(record):
        return [None, None]
    images = (record["dynamodb"].get(name) or {} for name in ("OldImage", "NewImage"))
    return [model.from_raw(image) if image.get("kind") == {"S": model.KIND} else None for image in images]
