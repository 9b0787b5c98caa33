"""The items of the media library's entries, and those that keep an external id to one entry."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple
from typing import Self

from pynamodb.attributes import BooleanAttribute, UnicodeAttribute

from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.domain.media.addresses import MEDIA_ID
from copydesk.domain.media.entries import Asset, MediaEntry, Validity
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.references import references_of_media
from copydesk.storage import table
from copydesk.storage.documents.actors import ActorAttribute
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key
from copydesk.storage.prefetch import Prefetch, Prefetched
from copydesk.storage.transactions import Write


class AssetAttribute(JsonAttribute):
    def serialize(self, value: Asset) -> str:
        return super().serialize(without_nulls(asdict(value)))

    def deserialize(self, value: str) -> Asset:
        stored: JsonObject = super().deserialize(value)
        stored["kind"] = Kind(stored["kind"])
        return Asset(**stored)


class MediaEntryItem(Item):
    KIND = "media-entry"

    version = IntAttribute()
    media_type = UnicodeAttribute()
    asset = AssetAttribute()
    created_at = InstantAttribute()
    updated_at = InstantAttribute()
    actor = ActorAttribute()
    system_name = UnicodeAttribute(null=True)
    # Under this name, the index of documents by external id has no use for it.
    media_external_id = UnicodeAttribute(null=True)
    metadata = JsonAttribute()
    translations = JsonAttribute(null=True)
    validity = JsonAttribute(null=True)
    former_keys = JsonAttribute(null=True)
    is_archived = BooleanAttribute(null=True)
    is_revoked = BooleanAttribute(null=True)
    revoke_note = UnicodeAttribute(null=True)
    # Only if it refers to something. The index `created` then lists it, which is how search finds it to build on.
    shard = UnicodeAttribute(null=True)
    created_key = UnicodeAttribute(null=True)

    @classmethod
    def key(cls, project: str, media_id: str) -> Key[Self]:
        return Key(cls, f"{project}#media#{media_id}", "media")

    @classmethod
    def of(cls, entry: MediaEntry) -> Self:
        listed = {"shard": _shard(entry.project), "created_key": entry.id} if references_of_media(entry) else {}
        return cls.key(entry.project, entry.id).new(
            **listed,
            **{name: getattr(entry, name) for name in _STORED_AS_THEY_ARE},
            **{name: getattr(entry, name) or None for name in _LEFT_OUT_WHEN_EMPTY},
            media_external_id=entry.external_id,
            validity=None if entry.validity == Validity() else astuple(entry.validity),
        )

    def entry(self) -> MediaEntry:
        project, _, media_id = self.pk.split("#")
        return MediaEntry(
            project=project,
            id=media_id,
            **{name: getattr(self, name) for name in _STORED_AS_THEY_ARE},
            external_id=self.media_external_id,
            translations=self.translations or [],
            validity=Validity(*self.validity or ()),
            former_keys=tuple(self.former_keys or ()),
            is_archived=bool(self.is_archived),
            is_revoked=bool(self.is_revoked),
        )


_STORED_AS_THEY_ARE = (
    *("version", "media_type", "asset", "created_at", "updated_at", "actor", "system_name", "metadata", "revoke_note"),
)
_LEFT_OUT_WHEN_EMPTY = ("translations", "former_keys", "is_archived", "is_revoked")


class MediaIdentityItem(Item):
    KIND = "media-identity"

    media_id = UnicodeAttribute()

    @classmethod
    def key(cls, project: str, system_name: str, external_id: str) -> Key[Self]:
        return Key(cls, f"{project}#media-external#{external_id}", f"system#{system_name}")


def prefetch(project: str, media_id: str) -> list[Prefetch]:
    """Nothing, if the text can't be an id."""
    return [MediaEntryItem.key(project, media_id)] if MEDIA_ID.fullmatch(media_id) else []


def from_prefetched(prefetched: Prefetched, project: str, media_id: str) -> MediaEntry | None:
    item = prefetched[MediaEntryItem.key(project, media_id)]
    return item.entry() if item else None


def get_many(project: str, media_ids: Iterable[str]) -> dict[str, MediaEntry]:
    """Those that exist, in the order asked for."""
    wanted = list(dict.fromkeys(media_ids))
    found = table.get_many(key for media_id in wanted for key in prefetch(project, media_id))
    return {media_id: entry for media_id in wanted if (entry := from_prefetched(found, project, media_id))}


def ids_of_referrers(project: str, after: str) -> Iterator[str]:
    """Those of the entries that refer to a document or another entry, in order. The list lags behind writes."""
    keys = MediaEntryItem.shard == _shard(project)
    later = keys & (MediaEntryItem.created_key > after) if after else keys
    return (item.created_key for item in table.query(MediaEntryItem, later, index="created"))


def by_external_ids(project: str, system_name: str, external_ids: Iterable[str]) -> dict[str, MediaEntry]:
    """Those that exist."""
    keys = {name: MediaIdentityItem.key(project, system_name, name) for name in external_ids}
    found = table.get_many(keys.values())
    ids = {name: item.media_id for name, key in keys.items() if (item := found[key])}
    entries = get_many(project, ids.values())
    return {name: entries[media_id] for name, media_id in ids.items()}


def create(entry: MediaEntry) -> list[Write]:
    """Fails if its id is taken, or its external id within its system."""
    writes = [table.put(MediaEntryItem.of(entry), table.ABSENT)]
    if entry.system_name and entry.external_id:
        key = MediaIdentityItem.key(entry.project, entry.system_name, entry.external_id)
        writes.append(table.put(key.new(media_id=entry.id), table.ABSENT))
    return writes


def put(entry: MediaEntry) -> Write:
    """Stores an entry's next version. Fails if another has been stored meanwhile."""
    return table.put(MediaEntryItem.of(entry), MediaEntryItem.version == entry.version - 1)


def _shard(project: str) -> str:
    return f"{project}#media"
