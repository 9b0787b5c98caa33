"""One immutable item for each version of a document. It holds the body, or names the version that does."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Self

from copydesk.domain.documents.document import Body, Change, Document
from copydesk.domain.errors import DocumentNotFound
from copydesk.storage import blobs, table, transactions
from copydesk.storage.documents import heads
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.documents.path_writes import PathWrites
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

_SORT_PREFIX = "rev#"


class RevisionItem(blobs.BlobItem):
    KIND = "revision"

    created_at = InstantAttribute()
    actor = ActorAttribute()
    body_version = IntAttribute()
    # For undo. Of an import's version: what it replaced in the head, unless it made the document.
    replaced = JsonAttribute(null=True)
    # Of an undo's version: the earlier one that it is the same as.
    restores = IntAttribute(null=True)

    @classmethod
    def key(cls, document: Document, version: int) -> Key[Self]:
        return Key(cls, heads.partition(document.project, document.id), f"{_SORT_PREFIX}{version:06}")

    @property
    def version(self) -> int:
        return int(self.sk.removeprefix(_SORT_PREFIX))


# A revision never changes, so this process needn't read again one that it has just read or written. 8 MB at most.
_MOST_RECENT = 256
_recent: OrderedDict[tuple[Key[RevisionItem], str], RevisionItem] = OrderedDict()


def folder(project: str, document_id: int) -> str:
    """Where a document's large bodies are in S3."""
    return f"bodies/{project}/{document_id}"


def get(document: Document, version: int) -> RevisionItem | None:
    return table.get(RevisionItem.key(document, version))


def newest_first(document: Document, newest: int, limit: int) -> list[RevisionItem]:
    """Up to `limit` revisions, from version `newest` backwards."""
    first, last = RevisionItem.key(document, 1), RevisionItem.key(document, newest)
    keys = (RevisionItem.pk == first.pk) & RevisionItem.sk.between(first.sk, last.sk)
    return list(islice(table.query(RevisionItem, keys, reverse=True, page_size=limit), limit))


def body(document: Document, body_version: int) -> Body:
    item = _recent.get(_name(document, body_version)) or table.get(RevisionItem.key(document, body_version))
    if item:
        _remember(document, item)
    return _body_in(item)


def bodies(wanted: Iterable[tuple[Document, int]]) -> Iterator[Body | None]:
    """The bodies in order, None for a deleted document's. Each is unpacked only when the caller gets that far."""
    keys = [RevisionItem.key(document, body_version) for document, body_version in wanted]
    found = table.get_many(keys)
    return (_body_in(item) if (item := found[key]) else None for key in keys)


def body_at(document: Document, version: int) -> Body:
    """The body that the draft had at any version."""
    return body_of(document, get(document, version))


def body_of(document: Document, item: RevisionItem | None) -> Body:
    return body(document, item.body_version) if item and item.body_version != item.version else _body_in(item)


def writes(change: Change) -> list[Write]:
    """Stores a document's next version, on condition that the head is as it was read."""
    return [heads.put(change.document), *([table.put(_revision(change))] if change.is_new_version else [])]


def try_commit(change: Change) -> bool:
    """Makes those writes, and claims the document's path. False after a lost race. Raises `PathTaken`."""
    claims = PathWrites(change.document.project).of(change.before, change.document)
    revision = _revision(change)
    if not transactions.try_commit(heads.put(change.document), table.put(revision), *claims):
        return False
    _remember(change.document, revision)
    return True


def delete_some(project: str, document_id: int) -> bool:
    """Deletes as many of a deleted document's revisions as one transaction can. False if none were left."""
    keys = (Item.pk == heads.partition(project, document_id)) & Item.sk.startswith(_SORT_PREFIX)
    items = list(islice(table.query(Item, keys, page_size=transactions.MOST_WRITES), transactions.MOST_WRITES))
    if items:
        transactions.commit(*(table.delete(Key(Item, item.pk, item.sk)) for item in items))
    return bool(items)


def _revision(change: Change) -> RevisionItem:
    document = change.document
    can_be_reverted = document.actor.type == "import" and change.before.stamp
    return RevisionItem.key(document, document.version).new(
        created_at=change.at,
        actor=document.actor,
        body_version=document.body_version,
        replaced=heads.replaced(change.before, document) if can_be_reverted else None,
        restores=change.restores,
        **(blobs.pack(change.body.as_json(), folder(document.project, document.id)) if change.body else {}),
    )


def _name(document: Document, version: int) -> tuple[Key[RevisionItem], str]:
    # With the UUID, as a deleted document's id can be used again.
    return RevisionItem.key(document, version), document.uuid


def _remember(document: Document, item: RevisionItem) -> None:
    name = _name(document, item.version)
    _recent[name] = item
    _recent.move_to_end(name)
    if len(_recent) > _MOST_RECENT:
        _recent.popitem(last=False)


def _body_in(item: RevisionItem | None) -> Body:
    if item is None:
        # The document was deleted after its head was read.
        raise DocumentNotFound
    return Body(**blobs.unpack(item))
