"""A document's head item, and the index keys that list it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute
from pynamodb.expressions.condition import Condition

from copydesk.domain.documents.document import (
    Document,
    Embargo,
    Manual,
    Publication,
    PublicationDates,
)
from copydesk.domain.documents.routing.paths import NO_PATHS, Paths, as_address
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.storage import table, timers
from copydesk.storage.documents import reserved_ids
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.prefetch import Prefetch, Prefetched
from copydesk.storage.transactions import Write

# Part of the stored format: a listing reads every shard of its index.
INDEX_SHARDS = 8


class HeadItem(Item):
    """Stays under 1 KB for most documents: one write unit."""

    KIND = "document"

    stamp = IntAttribute()
    uuid = UnicodeAttribute()
    external_id = UnicodeAttribute()
    updated_at = InstantAttribute()
    actor = ActorAttribute()
    system_name = UnicodeAttribute(null=True)
    content_type = UnicodeAttribute(null=True)
    document_type = UnicodeAttribute(null=True)
    version = IntAttribute()
    removed_version = IntAttribute(null=True)
    body_version = IntAttribute()
    checksum = UnicodeAttribute(null=True)
    manual = JsonAttribute(null=True)
    # Format 1 has this in place of `manual` and `retracted`: whether a command changed any part of the body.
    touched = BooleanAttribute(null=True)
    paths = JsonAttribute(null=True)
    publication = JsonAttribute(null=True)
    dates = JsonAttribute(null=True)
    embargo = JsonAttribute(null=True)
    publish_at = InstantAttribute(null=True)
    unpublish_at = InstantAttribute(null=True)
    schedule_error = UnicodeAttribute(null=True)
    retracted = BooleanAttribute(null=True)

    shard = UnicodeAttribute()
    created_key = UnicodeAttribute()
    # Only while it is published.
    type_shard = UnicodeAttribute(null=True)
    published_key = UnicodeAttribute(null=True)

    @classmethod
    def key(cls, project: str, document_id: int) -> Key[Self]:
        return Key(cls, partition(project, document_id), "head")

    @classmethod
    def of(cls, document: Document) -> Self:
        publication, dates, embargo = document.publication, document.dates, document.embargo
        shard_number = document.id % INDEX_SHARDS
        item = cls.key(document.project, document.id).new(
            **{name: getattr(document, name) for name in _STORED_AS_THEY_ARE},
            **{name: getattr(document, name) or None for name in _LEFT_OUT_WHEN_EMPTY},
            publication=publication and [publication.version, publication.body_version, publication.updated_at],
            dates=dates and [dates.first, dates.last, dates.significant, dates.visible_override],
            embargo=embargo and [embargo.reason, embargo.until],
            manual=sorted(document.manual) or None,
            retracted=document.retracted or None,
            removed_version=document.removed_version or None,
            paths=None if document.paths == NO_PATHS else list(document.paths),
            due_at=document.next_schedule,
            shard=shard(document.project, shard_number),
            created_key=dated_key(document.created_at, document.id),
        )
        if publication and dates:
            item.type_shard = type_shard(document.project, shard_number, document.content_type)
            item.published_key = dated_key(dates.last, document.id) + _for_sitemaps(document, dates)
        return item

    def document(self) -> Document:
        texts: dict[str, Any] = {name: getattr(self, name) or "" for name in _LEFT_OUT_WHEN_EMPTY}
        document = Document(
            project=self.pk.partition("#")[0],
            id=self.document_id,
            created_at=Instant(self.created_key.partition("#")[0]),
            **{name: getattr(self, name) for name in _STORED_AS_THEY_ARE},
            **texts,
            publication=self.publication and Publication(*self.publication),
            dates=self.dates and PublicationDates(*self.dates),
            embargo=self.embargo and Embargo(*self.embargo),
            manual=frozenset(map(Manual, self.manual or ())),
            retracted=bool(self.retracted),
            removed_version=self.removed_version or 0,
            paths=_paths(*self.paths) if self.paths else NO_PATHS,
        )
        return document if self.touched is None else _from_format_1(document, touched=self.touched)

    @property
    def document_id(self) -> int:
        """Known from an index's copy of the item too."""
        return int(self.pk.rpartition("#")[2])

    @property
    def published_position(self) -> str:
        """The `dated_key` that `published_key` starts with."""
        return "#".join(self.published_key.split("#")[:2])


_STORED_AS_THEY_ARE = (
    *("stamp", "uuid", "external_id", "updated_at", "actor", "version", "body_version"),
    *("publish_at", "unpublish_at", "schedule_error"),
)
_LEFT_OUT_WHEN_EMPTY = ("system_name", "content_type", "document_type", "checksum")
# What says how a head is stored and found, and is no part of the state that an undo puts back.
_BOOKKEEPING = {"pk", "sk", "stamp", "actor", "due_at", "shard", "created_key", "type_shard", "published_key"}


def _paths(current: str, earlier: list[str], former: list[str], has_been_public: bool) -> Paths:
    return Paths(current, tuple(earlier), tuple(former), has_been_public)


def _for_sitemaps(document: Document, dates: PublicationDates) -> str:
    """The month of the first publication, and the length of the address. In an index's key they cost no write."""
    paths = document.paths
    return f"#{dates.first[:7]}#{len(as_address(paths.current_for(document.id)))}" if paths.current else ""


def _from_format_1(document: Document, *, touched: bool) -> Document:
    """In format 1 only commands set embargoes and schedules, and the latest actor tells who took a document down."""
    retracted = document.dates is not None and document.publication is None
    facts = {
        Manual.CONTENT: touched,
        Manual.RETRACTION: retracted and document.actor.type != "import",
        Manual.PUBLISH_SCHEDULE: document.publish_at,
        Manual.UNPUBLISH_SCHEDULE: document.unpublish_at,
        Manual.EMBARGO: document.embargo,
    }
    return replace(document, retracted=retracted, manual=frozenset(change for change, made in facts.items() if made))


def partition(project: str, document_id: int) -> str:
    return f"{project}#doc#{document_id}"


def shard(project: str, number: int) -> str:
    return f"{project}#{number}"


def type_shard(project: str, number: int, content_type: str) -> str:
    return f"{project}#{number}#{content_type}"


def dated_key(moment: Instant, document_id: int) -> str:
    return f"{moment}#{document_id:012}"


def get(project: str, document_id: int) -> Document | None:
    item = table.get(HeadItem.key(project, document_id))
    return item.document() if item else None


def get_many(project: str, document_ids: Iterable[int]) -> dict[int, Document]:
    keys = {document_id: HeadItem.key(project, document_id) for document_id in document_ids}
    found = table.get_many(keys.values())
    return {document_id: item.document() for document_id, key in keys.items() if (item := found[key])}


def replaced(before: Document, after: Document) -> JsonObject:
    """The attributes that a change altered, with the values that they had."""
    old, new = (HeadItem.of(side).attribute_values for side in (before, after))
    return {name: old.get(name) for name in old | new if name not in _BOOKKEEPING and old.get(name) != new.get(name)}


def as_before(document: Document, values: JsonObject) -> Document:
    """The opposite of `replaced`."""
    item = HeadItem.of(document)
    item.attribute_values.update(values)
    return item.document()


def unchanged(document: Document) -> Condition:
    """Holds while the head is as it was read. A document that was never stored needs its id to be free for it."""
    as_read: Condition = (HeadItem.stamp == document.stamp) & (HeadItem.uuid == document.uuid)
    return as_read if document.stamp else reserved_ids.free_for(document.external_id)


def put(document: Document) -> Write:
    """Stores a document that was changed from what was read, on condition that no one has written it since."""
    item = HeadItem.of(document)
    item.stamp = document.stamp + 1
    return table.put(item, unchanged(document))


def check_exists(document: Document) -> Write:
    """Fails if the document was deleted. Unlike `unchanged`, this doesn't mind it being edited."""
    key = HeadItem.key(document.project, document.id)
    return table.check(key, (HeadItem.kind == HeadItem.KIND) & (HeadItem.uuid == document.uuid))


def reminder(document: Document, due_at: Instant) -> timers.Reminder:
    return HeadItem.key(document.project, document.id), due_at


def prefetch(project: str, document_id: int) -> Prefetch:
    return HeadItem.key(project, document_id)


def from_prefetched(prefetched: Prefetched, project: str, document_id: int) -> Document | None:
    item = prefetched[HeadItem.key(project, document_id)]
    return item.document() if item else None
