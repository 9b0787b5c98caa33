"""Reading the indexes of a project's documents, each of which is spread over shards, as one ordered list.

An index is eventually consistent and holds little more than keys: read the heads afresh before showing anything.
"""

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from pynamodb.attributes import UnicodeAttribute
from pynamodb.expressions.condition import Condition

from copydesk.domain.instants import Instant
from copydesk.storage import table
from copydesk.storage.documents import heads
from copydesk.storage.documents.heads import INDEX_SHARDS, HeadItem

T = TypeVar("T")

# Within the AWS clients' pool of connections.
_MOST_THREADS = 16


@dataclass(frozen=True)
class Index:
    """One project's part of an index."""

    name: str
    shards: Sequence[Condition]
    sort_key: UnicodeAttribute

    def read(
        self,
        keys: Condition | None = None,
        *,
        where: Condition | None = None,
        reverse: bool = False,
        expected: int | None = None,
    ) -> Iterator[HeadItem]:
        """The index's copies of the heads, by sort key. Only their projected attributes and `document_id` are set.

        `keys` is a condition on the sort key, and `where` one on the other attributes. `expected` is about how many
        items the caller will take: it sizes the queries, and sets no limit. With `where` it counts what is looked at.
        """
        # Twice a fair share, so that few shards need a second round trip.
        page_size = expected and min(expected, 2 * expected // len(self.shards) + 4)

        def start(shard: Condition) -> Iterator[HeadItem]:
            items = table.query(
                HeadItem, _both(shard, keys), index=self.name, where=where, reverse=reverse, page_size=page_size
            )
            return itertools.chain(list(itertools.islice(items, 1)), items)

        return heapq.merge(*_at_once(start, self.shards), key=self.position, reverse=reverse)

    def count(self, keys: Condition | None = None, *, where: Condition | None = None) -> int:
        """Costs as much as reading all that `keys` matches."""
        return sum(_at_once(lambda shard: table.count(_both(shard, keys), index=self.name, where=where), self.shards))

    def position(self, item: HeadItem) -> str:
        """The item's sort key. Python orders text by code point, which is DynamoDB's order of UTF-8 bytes."""
        return str(getattr(item, self.sort_key.attr_name))


def created_after(project: str, position: str | None, *, expected: int) -> Iterator[HeadItem]:
    """Every document after a `created_key`, oldest first. Each has `system_name`, `external_id` and `uuid` too."""
    return _created(project).read(None if position is None else HeadItem.created_key > position, expected=expected)


def newest_first(project: str, since: Instant | None, *, expected: int) -> Iterator[HeadItem]:
    """The documents created at or after `since`."""
    return _created(project).read(_created_since(since), reverse=True, expected=expected)


def count_created(project: str, since: Instant | None) -> int:
    return _created(project).count(_created_since(since))


def by_external_id(project: str) -> Iterator[HeadItem]:
    """Every document, in the order of their external ids."""
    return _external(project).read()


def with_external_id_prefix(project: str, prefix: str, since: Instant | None) -> Iterator[HeadItem]:
    """In the order of their external ids. Each has `created_key` and `uuid` too."""
    return _external(project).read(HeadItem.external_id.startswith(prefix), where=_created_since(since))


def published_between(
    project: str, low: str, high: str, content_types: Iterable[str] | None, *, reverse: bool, expected: int
) -> Iterator[HeadItem]:
    """The published documents by `published_key`, with both ends. `content_types` is None for all, and never empty."""
    if content_types is None:
        index = Index("published", _shards(project), HeadItem.published_key)
    else:
        shards = [
            HeadItem.type_shard == heads.type_shard(project, number, content_type)
            for content_type in content_types
            for number in range(INDEX_SHARDS)
        ]
        index = Index("published_by_type", shards, HeadItem.published_key)
    return index.read(HeadItem.published_key.between(low, high), reverse=reverse, expected=expected)


def _created(project: str) -> Index:
    return Index("created", _shards(project), HeadItem.created_key)


def _external(project: str) -> Index:
    return Index("external", _shards(project), HeadItem.external_id)


def _created_since(since: Instant | None) -> Condition | None:
    return HeadItem.created_key >= since if since else None


def _shards(project: str) -> list[Condition]:
    return [HeadItem.shard == heads.shard(project, number) for number in range(INDEX_SHARDS)]


def _both(shard: Condition, keys: Condition | None) -> Condition:
    return shard if keys is None else shard & keys


def _at_once(ask: Callable[[Condition], T], shards: Sequence[Condition]) -> list[T]:
    with ThreadPoolExecutor(_MOST_THREADS) as pool:
        return list(pool.map(ask, shards))
