"""A broken link between two items."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from copydesk.storage import table
from copydesk.storage.items import Item, Key
from copydesk.storage.transactions import Write


class Repair(NamedTuple):
    """`writes` gives one transaction, which fails if someone has mended the link meanwhile."""

    description: str
    writes: Callable[[], list[Write]]


@dataclass(frozen=True)
class Problem:
    description: str
    # The partitions of both ends.
    partitions: tuple[str, ...]
    repair: Repair | None = None


def missing(item: Item, target: Key[Item], description: str, repair: Repair | None = None) -> Problem:
    return Problem(description, (item.pk, target.pk), repair)


def left_over(item: Item, target: Key[Item], description: str) -> Problem:
    """An item that means nothing without `target`."""
    own = Key(Item, item.pk, item.sk)
    removal = Repair("remove it", lambda: [table.delete(own), table.check(target, table.ABSENT)])
    return missing(item, target, description, removal)


def putting(item: Item) -> Repair:
    """For an item that only leads to others, and so can be made again."""
    return Repair("add the entry", lambda: [table.put(item, table.ABSENT)])


def number_in(item: Item) -> int:
    """The id at the end of a document's or a file's partition."""
    return int(item.pk.rpartition("#")[2])
