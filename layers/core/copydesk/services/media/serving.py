"""Finding the bytes that an asset's address stands for, and scaling an image once for each size."""

import io
from typing import NamedTuple

from copydesk import clock
from copydesk.domain.errors import NotFound, Withheld
from copydesk.domain.instants import seconds_between
from copydesk.domain.limits import RESPONSE_BYTES
from copydesk.domain.media import limits
from copydesk.domain.media.addresses import AssetKey
from copydesk.domain.media.entries import Asset, MediaState
from copydesk.domain.media.renditions import Rendition
from copydesk.storage.media import assets, objects


class AssetNotFound(NotFound):
    def __init__(self) -> None:
        super().__init__("Asset Not Found")


class Servable(NamedTuple):
    project: str
    asset: Asset
    # How long a cache may keep it.
    seconds: int


def find(key_text: str) -> Servable:
    """Raises `Withheld` if any entry that has the asset is revoked or invalid."""
    key = AssetKey.parse(key_text)
    held = assets.get(key) if key else None
    if key is None or held is None:
        raise AssetNotFound
    now = clock.now()
    for state in (holder.state_at(now) for holder in held.holders):
        if state is not MediaState.ACTIVE:
            raise Withheld(f"The asset is {state}")
    until_invalid = (seconds_between(now, end) for holder in held.holders if (end := holder.validity.end))
    return Servable(key.project, held.asset, int(min([limits.CACHE_SECONDS, *until_invalid])))


def read(servable: Servable, rendition: Rendition | None) -> bytes | None:
    """None if it is too large for an answer. `link` then leads to it."""
    if rendition is None:
        return _original(servable) if servable.asset.size <= RESPONSE_BYTES else None
    key = _object_key(servable, rendition)
    if stored := objects.read(key, RESPONSE_BYTES):
        return stored.data
    # Here, so that Pillow is loaded only when there is something to scale.
    from copydesk.domain.media import pictures

    scaled = pictures.scale(io.BytesIO(_original(servable)), *rendition)
    objects.put_once(key, io.BytesIO(scaled))
    return scaled if len(scaled) <= RESPONSE_BYTES else None


def link(servable: Servable, rendition: Rendition | None, content_type: str, disposition: str, seconds: int) -> str:
    """A signed address in S3, which works for `seconds`."""
    return objects.download_url(_object_key(servable, rendition), content_type, disposition, seconds)


def _object_key(servable: Servable, rendition: Rendition | None) -> str:
    project, sha = servable.project, servable.asset.sha
    return objects.rendition_key(project, sha, rendition.name) if rendition else objects.original_key(project, sha)


def _original(servable: Servable) -> bytes:
    stored = objects.read(_object_key(servable, None), limits.IMAGE_BYTES)
    if stored is None or stored.data is None:
        raise LookupError(f"The bytes of an asset of project {servable.project} are missing")
    return stored.data
