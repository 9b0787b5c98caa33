"""An item for each asset's key. It stays when the asset is replaced, as documents go on using its address."""

from typing import NamedTuple, Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.domain.media.addresses import AssetKey
from copydesk.domain.media.entries import Asset, MediaEntry
from copydesk.storage import table
from copydesk.storage.items import Item, JsonAttribute, Key
from copydesk.storage.media import entries, objects
from copydesk.storage.media.entries import AssetAttribute
from copydesk.storage.transactions import Write


class MediaAssetItem(Item):
    KIND = "media-asset"

    asset = AssetAttribute()
    # It follows from the asset's hash. Under this name, a check of the store finds it.
    object_key = UnicodeAttribute()
    # The ids of the entries that took it over, besides the one that it was stored for.
    sharers = JsonAttribute(null=True)

    @classmethod
    def key(cls, key: str) -> Key[Self]:
        project, _, media_id, name = key.split("/")
        return Key(cls, entries.MediaEntryItem.key(project, media_id).pk, f"asset#{name}")


class HeldAsset(NamedTuple):
    asset: Asset
    # Every entry that has or had it, starting with the one that it was stored for.
    holders: list[MediaEntry]


def get(key: AssetKey) -> HeldAsset | None:
    """One round trip, or two for an asset that several entries have."""
    item_key = MediaAssetItem.key(key.text)
    found = table.get_many([item_key, *entries.prefetch(key.project, key.media_id)])
    item, first = found[item_key], entries.from_prefetched(found, key.project, key.media_id)
    if item is None or first is None or item.asset.key != key.text:
        return None
    return HeldAsset(item.asset, [first, *entries.get_many(key.project, item.sharers or ()).values()])


def create(asset: Asset) -> Write:
    object_key = objects.original_key(asset.key.partition("/")[0], asset.sha)
    return table.put(MediaAssetItem.key(asset.key).new(asset=asset, object_key=object_key))


def share(held: HeldAsset, media_id: str) -> Write:
    """Adds an entry to those that have the asset. Fails if another was added meanwhile."""
    sharers = [holder.id for holder in held.holders[1:]]
    as_read = MediaAssetItem.sharers == sharers if sharers else MediaAssetItem.sharers.does_not_exist()
    return table.update(MediaAssetItem.key(held.asset.key), [MediaAssetItem.sharers.set([*sharers, media_id])], as_read)
