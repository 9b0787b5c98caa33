"""New ids. They come from counters that all projects share, so that one project's id means nothing in another."""

import threading
import uuid
from collections.abc import Iterator

from copydesk import settings
from copydesk.storage import table, transactions
from copydesk.storage.items import IntAttribute, Item, Key

_BLOCK = 100
_UUID_ID_BITS = 48

_reserved: dict[tuple[str | None, str], Iterator[int]] = {}
_reserving = threading.Lock()


class CounterItem(Item):
    KIND = "counter"

    last = IntAttribute()


def new_project_id() -> int:
    return _reserve("projects", 1).start


def new_document_id(floor: int) -> int:
    """An id of at least `floor`. Just after a floor is raised it can be a taken one: write on condition, and retry."""
    stack = (settings.current().aws_endpoint, settings.current().table)
    with _reserving:
        number = next(_reserved.get(stack, iter(())), None)
        if number is None:
            _reserved[stack] = iter(_reserve("documents", _BLOCK))
            number = next(_reserved[stack])
    return max(floor - 1, 0) + number


def new_uuid(document_id: int) -> str:
    """A random UUID that ends in the document's id, so that finding it needs no item of its own."""
    return str(uuid.UUID(int=uuid.uuid4().int >> _UUID_ID_BITS << _UUID_ID_BITS | document_id))


def document_id_in(value: uuid.UUID) -> int:
    """The id that `new_uuid` would have put there. The caller compares that document's UUID."""
    return value.int % (1 << _UUID_ID_BITS)


def last_document_number() -> int:
    counter = table.get(_counter("documents"))
    return counter.last if counter else 0


def floor_above(floor: int, last_number: int) -> int:
    """A floor for a restored project, above every id that its old stack can have generated for it.

    Moving the counter would not do: a running process may still hold a block of lower numbers.
    """
    return max(floor - 1, 0) + last_number + 1


def skip_past_project(project_id: int) -> None:
    """Keeps later projects from getting the id that a restored one brought along."""
    is_behind = table.ABSENT | (CounterItem.last < project_id)
    transactions.try_commit(table.update(_counter("projects"), [CounterItem.last.set(project_id)], is_behind))


def _counter(name: str) -> Key[CounterItem]:
    return Key(CounterItem, "#counters", name)


def _reserve(counter: str, amount: int) -> range:
    last = table.increment(_counter(counter), CounterItem.last, amount)
    return range(last - amount + 1, last + 1)
