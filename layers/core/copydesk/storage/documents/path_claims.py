"""The claim of each path that holds no id: which documents it may lead to."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from pynamodb.attributes import UnicodeAttribute
from pynamodb.expressions.condition import Condition

from copydesk import clock
from copydesk.domain.documents.document import Document
from copydesk.domain.instants import to_datetime
from copydesk.storage import table
from copydesk.storage.items import Item, JsonAttribute, Key
from copydesk.storage.prefetch import Prefetch, Prefetched
from copydesk.storage.transactions import Write


class PathItem(Item):
    KIND = "path"

    documents = JsonAttribute()
    # The id and the stamp of the head that was written with it. Writes are conditional on this, as a page can become
    # public again without changing the list.
    written_with = UnicodeAttribute()

    @classmethod
    def key(cls, project: str, path: str) -> Key[Self]:
        return Key(cls, f"{project}#path#{path}", "path")


class Claim(NamedTuple):
    project: str
    path: str
    document_ids: list[int]
    written_with: str | None


def get_many(project: str, paths: Iterable[str]) -> dict[str, Claim]:
    """A path that nobody has claimed gives an empty claim."""
    wanted = list(paths)
    found = table.get_many(prefetch(project, path) for path in wanted)
    return {path: from_prefetched(found, project, path) for path in wanted}


def prefetch(project: str, path: str) -> Prefetch:
    return PathItem.key(project, path)


def from_prefetched(prefetched: Prefetched, project: str, path: str) -> Claim:
    item = prefetched[PathItem.key(project, path)]
    return Claim(project, path, item.documents, item.written_with) if item else Claim(project, path, [], None)


def replace(claim: Claim, document_ids: list[int], writer: Document) -> Write:
    """Fails if the claim has changed since it was read. An empty one expires, so editing needs no right to delete."""
    item = PathItem.key(claim.project, claim.path).new(
        documents=document_ids,
        written_with=f"{writer.id}:{writer.stamp}",
        expires=None if document_ids else int(to_datetime(clock.now()).timestamp()),
    )
    return table.put(item, _unchanged(claim))


def delete(claim: Claim) -> Write:
    return table.delete(PathItem.key(claim.project, claim.path), _unchanged(claim))


def _unchanged(claim: Claim) -> Condition:
    return PathItem.written_with == claim.written_with if claim.written_with else table.ABSENT
