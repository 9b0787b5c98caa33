"""Which S3 object holds the contents with a SHA, and how many versions use them.

Each generation of a content item has an object key of its own. A version is added on condition that the item still
names the object that was written, and an object is deleted only once no item can name it again.
"""

import secrets
from typing import Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.domain.instants import Instant
from copydesk.storage import table, timers, transactions
from copydesk.storage.items import IntAttribute, Item, Key
from copydesk.storage.transactions import Write


class ContentItem(Item):
    """With no versions it only reserves its object's key: the bytes may not be there, and no one is served them."""

    KIND = "content"

    object_key = UnicodeAttribute()
    size = IntAttribute()
    versions = IntAttribute()
    # Whether the bytes are UTF-8 text. Contents stored in format 1 don't say.
    is_utf8 = BooleanAttribute(null=True)

    @classmethod
    def key(cls, project: str, sha: str) -> Key[Self]:
        return Key(cls, partition(project, sha), "content")

    @property
    def own_key(self) -> Key[Self]:
        return Key(type(self), self.pk, self.sk)


class DiscardedObjectItem(Item):
    """An object that nothing names any more, and that the scheduler still has to delete."""

    KIND = "discarded-object"

    object_key = UnicodeAttribute()


def partition(project: str, sha: str) -> str:
    return f"{project}#content#{sha}"


def get(project: str, sha: str) -> ContentItem | None:
    return table.get(ContentItem.key(project, sha))


def try_reserve(project: str, sha: str, size: int, until: Instant, *, is_utf8: bool) -> ContentItem | None:
    """Stores a new item without versions. None if these contents have an item already."""
    object_key = f"contents/{project}/{sha}/{secrets.token_hex(8)}"
    content = ContentItem.key(project, sha).new(
        object_key=object_key, size=size, is_utf8=is_utf8, versions=0, due_at=until
    )
    return content if transactions.try_commit(table.put(content, table.ABSENT)) else None


def use(content: ContentItem) -> Write:
    key = content.own_key
    actions = [ContentItem.versions.add(1), *timers.set_due(key, None)]
    return table.update(key, actions, ContentItem.object_key == content.object_key)


def release(project: str, sha: str, versions: int, now: Instant) -> Write:
    """The scheduler then sees whether any version is left."""
    key = ContentItem.key(project, sha)
    return table.update(key, [ContentItem.versions.add(-versions), *timers.set_due(key, now)], table.PRESENT)


def keep(content: ContentItem) -> Write:
    return table.update(content.own_key, timers.set_due(content.own_key, None), ContentItem.versions > 0)


def discard(content: ContentItem, sweep_at: Instant) -> list[Write]:
    unused = (ContentItem.versions == 0) & (ContentItem.object_key == content.object_key)
    note = Key(DiscardedObjectItem, content.pk, f"discarded#{content.object_key.rpartition('/')[2]}")
    return [table.delete(content.own_key, unused), table.put(note.new(object_key=content.object_key, due_at=sweep_at))]


def forget(discarded: DiscardedObjectItem) -> Write:
    return table.delete(Key(Item, discarded.pk, discarded.sk))


def reminder(project: str, sha: str, due_at: Instant) -> timers.Reminder:
    return ContentItem.key(project, sha), due_at
