"""Giving an entry an asset that the library has already. It keeps its key, and so its address."""

from collections.abc import Iterable

from copydesk.domain.errors import Conflict
from copydesk.domain.media import limits
from copydesk.domain.media.addresses import AssetKey
from copydesk.domain.media.entries import MediaEntry
from copydesk.storage.media import assets
from copydesk.storage.transactions import Write


class SharedAssets:
    def __init__(self, project: str, media_id: str, keys: Iterable[str]) -> None:
        """Reads those of the assets that this entry may take: the project's own, unless another entry revoked them."""
        parsed = (key for key in map(AssetKey.parse, set(keys)) if key and key.project == project)
        self._held = {
            held.asset.key: held
            for held in map(assets.get, parsed)
            if held and not any(holder.is_revoked and holder.id != media_id for holder in held.holders)
        }
        self.by_key = {key: held.asset for key, held in self._held.items()}

    def writes(self, entry: MediaEntry) -> list[Write]:
        """Notes the entry on each asset that it has newly taken, so that revoking the entry reaches the asset."""
        taken = [
            held
            for key, held in self._held.items()
            if key in entry.keys and all(holder.id != entry.id for holder in held.holders)
        ]
        if any(len(held.holders) >= limits.ENTRIES_PER_ASSET for held in taken):
            raise Conflict(f"{limits.ENTRIES_PER_ASSET} entries have this asset, which is the limit: upload it again")
        return [assets.share(held, entry.id) for held in taken]
