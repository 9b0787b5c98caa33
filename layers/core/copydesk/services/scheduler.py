"""Whatever has to happen at a set time. An item with a `due_at` is handed to the function for its kind."""

from collections.abc import Callable
from typing import Any

from copydesk import clock
from copydesk.domain.json_values import JsonObject
from copydesk.services.documents import schedules
from copydesk.services.files import cleanup, contents
from copydesk.services.imports import ending
from copydesk.storage import table, timers
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files.content_items import ContentItem, DiscardedObjectItem
from copydesk.storage.files.file_items import DeletedFileItem
from copydesk.storage.files.tombstones import DeletedDocumentItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Item, Key

# Each function must move or remove its item's `due_at`, or it is called again at every tick.
_WHEN_DUE: dict[type[Item], Callable[[Any], None]] = {
    HeadItem: schedules.fire,
    JobItem: ending.watch,
    DeletedDocumentItem: cleanup.clear_document,
    DeletedFileItem: cleanup.clear_file,
    ContentItem: contents.remove_if_unused,
    DiscardedObjectItem: contents.sweep,
}


def tick() -> None:
    """The safety net: sends a reminder for all that is due soon or overdue, whether or not one was sent before."""
    timers.remind(timers.due_soon())


def wake(reminder: JsonObject) -> None:
    key = Key(Item, reminder["pk"], reminder["sk"])
    found = table.get_many([key])
    for model, when_due in _WHEN_DUE.items():
        item = found[Key(model, key.pk, key.sk)]
        if item is None or item.due_at is None:
            continue
        if item.due_at <= clock.now():
            when_due(item)
        else:
            timers.remind([(key, item.due_at)])
