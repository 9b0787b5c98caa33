"""Whatever has to happen at a set time. An item with a `due_at` is handed to the function for its kind."""

from collections.abc import Callable
from typing import Any

from copydesk import clock
from copydesk.domain.json_values import JsonObject
from copydesk.services.documents import schedules
from copydesk.services.files import cleanup, contents
from copydesk.services.imports.undo import starting as undo
from copydesk.storage import timers
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files.content_items import ContentItem, DiscardedObjectItem
from copydesk.storage.files.file_items import DeletedFileItem
from copydesk.storage.files.tombstones import DeletedDocumentItem
from copydesk.storage.imports.jobs import JobItem

# Each function must move or remove its item's `due_at`, or it is called again at every tick.
_WHEN_DUE: dict[type[Any], Callable[[Any], None]] = {
    HeadItem: schedules.fire,
    JobItem: undo.when_due,
    DeletedDocumentItem: cleanup.clear_document,
    DeletedFileItem: cleanup.clear_file,
    ContentItem: contents.remove_if_unused,
    DiscardedObjectItem: contents.sweep,
}


def tick() -> None:
    """The safety net: sends a reminder for all that is due soon or overdue, whether or not one was sent before."""
    timers.remind(timers.due_soon())


def wake(reminder: JsonObject) -> None:
    item = timers.item_named_in(reminder, _WHEN_DUE)
    if item is None or item.due_at is None:
        return
    if item.due_at <= clock.now():
        _WHEN_DUE[type(item)](item)
    else:
        timers.remind([timers.reminder_for(item, item.due_at)])
