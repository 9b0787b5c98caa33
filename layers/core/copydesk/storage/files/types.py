"""A project's file types, and how many files have each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Self

from pynamodb.expressions.condition import Condition
from pynamodb.expressions.operand import Path

from copydesk.domain.files.types import NO_TYPES, STARTER_TYPES, FileType, FileTypes
from copydesk.storage import table
from copydesk.storage.items import IntAttribute, Item, JsonAttribute, Key, RawItem
from copydesk.storage.transactions import Write

# Part of the stored format. One counter would make all of a project's new files wait for each other.
_TALLY_SHARDS = 16


class TypesItem(Item):
    KIND = "file-types"

    types = JsonAttribute()
    highest_id = IntAttribute()
    revision = IntAttribute()

    @classmethod
    def key(cls, project: str) -> Key[Self]:
        return Key(cls, f"{project}#file-types", "file-types")


class TallyItem(Item):
    """Counts the files of some of the documents, in an attribute `type_<id>` for each type."""

    KIND = "file-tally"

    # The revision of the types at which one was last deleted.
    deleted_in = IntAttribute(null=True)

    @classmethod
    def key(cls, project: str, shard: int) -> Key[Self]:
        return Key(cls, f"{project}#file-tally#{shard}", "file-tally")


def of(item: TypesItem | None) -> FileTypes:
    if item is None:
        return STARTER_TYPES
    return FileTypes(tuple(FileType(*one) for one in item.types), item.highest_id, item.revision)


def get(project: str) -> FileTypes:
    return of(table.get(TypesItem.key(project)))


def replace(project: str, before: FileTypes, after: FileTypes) -> Write:
    item = TypesItem.key(project).new(
        types=[[one.id, one.name, one.mimetype] for one in after.types],
        highest_id=after.highest_id,
        revision=after.revision,
    )
    return table.put(item, TypesItem.revision == before.revision if before.revision else table.ABSENT)


def start_without_any(project: str) -> Write:
    return replace(project, STARTER_TYPES, NO_TYPES)


def retire(project: str, type_id: int, revision: int) -> list[Write]:
    """These fail while a file has the type. Afterwards, a `tally` by someone who still sees the type fails."""
    count = _count(type_id)
    actions = [count.remove(), TallyItem.deleted_in.set(revision)]
    unused = count.does_not_exist() | (count == 0)
    return [table.update(TallyItem.key(project, shard), actions, unused) for shard in range(_TALLY_SHARDS)]


def tally(project: str, changes: Iterable[tuple[int, int, int]], seen: FileTypes | None = None) -> list[Write]:
    """`changes` are (document id, type id, 1 or -1). Whoever adds a file passes the types that it has `seen`."""
    shards: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for document_id, type_id, change in changes:
        shards[document_id % _TALLY_SHARDS][type_id] += change
    condition: Condition | None = None
    if seen:
        condition = TallyItem.deleted_in.does_not_exist() | (TallyItem.deleted_in <= seen.revision)
    return [
        table.update(TallyItem.key(project, shard), [_count(one).add(by) for one, by in counts.items()], condition)
        for shard, counts in shards.items()
    ]


def recounted(project: str, files: Iterable[tuple[int, int]], before: Iterable[TallyItem]) -> Iterator[RawItem]:
    """The tallies as they would be with just these files, each given as (document id, type id)."""
    tallies = {item.pk: item.to_raw() for item in before}
    for (shard, type_id), count in Counter((one % _TALLY_SHARDS, type_id) for one, type_id in files).items():
        key = TallyItem.key(project, shard)
        tallies.setdefault(key.pk, key.new().to_raw())[_count(type_id).path[0]] = {"N": str(count)}
    return iter(tallies.values())


def _count(type_id: int) -> Path:
    return Path([f"type_{type_id}"])
