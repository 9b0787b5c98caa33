"""An entry of the media library, and its asset: the stored bytes, under a key."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Self

from copydesk.domain.documents.document import Actor
from copydesk.domain.errors import Conflict, Invalid, NotFound
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json, JsonObject, dump_json, without_nulls
from copydesk.domain.media import addresses, limits
from copydesk.domain.media.kinds import Kind

if TYPE_CHECKING:
    from copydesk.domain.media.types import MediaType

# The types of the metadata properties that can make an entry invalid.
INVALID, VALIDITY = "li-invalid", "li-datetime-validity"


class MediaNotFound(NotFound):
    def __init__(self) -> None:
        super().__init__("MediaLibrary Entry Not Found")


class MediaState(StrEnum):
    ACTIVE = "active"
    INVALID = "invalid"
    REVOKED = "revoked"


@dataclass(frozen=True)
class Asset:
    key: str
    kind: Kind
    # SHA-256, in hex. It names the bytes in S3.
    sha: str
    filename: str
    mime_type: str
    size: int
    width: int | None = None
    height: int | None = None

    @property
    def path(self) -> str:
        return addresses.PATH + self.key

    def as_json(self) -> JsonObject:
        shown = {"key": self.key, "url": self.path, "filename": self.filename, "mimeType": self.mime_type}
        return without_nulls(shown | {"size": self.size, "width": self.width, "height": self.height})


@dataclass(frozen=True)
class Validity:
    """What the metadata says about when the entry may be shown. It is stored, so that serving needs no config."""

    is_invalid: bool = False
    start: Instant | None = None
    end: Instant | None = None

    @classmethod
    def of(cls, metadata: JsonObject, media_type: "MediaType") -> Self:
        def values(kind: str, shape: type) -> list[Json]:
            held = (metadata.get(one.handle) for one in media_type.metadata if one.type == kind)
            return [value for value in held if value and isinstance(value, shape)]

        periods = values(VALIDITY, dict)
        starts, ends = (
            [period[end] for period in periods if isinstance(period.get(end), str)] for end in ("from", "to")
        )
        return cls(bool(values(INVALID, bool)), max(starts, default=None), min(ends, default=None))

    def holds_at(self, now: Instant) -> bool:
        return not self.is_invalid and (self.start or now) <= now and (self.end is None or now < self.end)


@dataclass(frozen=True)
class MediaEntry:
    project: str
    id: str
    media_type: str
    asset: Asset
    created_at: Instant
    updated_at: Instant
    # Who changed it last.
    actor: Actor
    version: int = 1
    system_name: str | None = None
    external_id: str | None = None
    metadata: JsonObject = field(default_factory=dict)
    translations: list[JsonObject] = field(default_factory=list)
    validity: Validity = field(default_factory=Validity)
    # The keys of the assets that it had before. Documents may still show those.
    former_keys: tuple[str, ...] = ()
    is_archived: bool = False
    is_revoked: bool = False
    revoke_note: str | None = None

    @property
    def keys(self) -> list[str]:
        return [self.asset.key, *self.former_keys]

    def state_at(self, now: Instant) -> MediaState:
        if self.is_revoked:
            return MediaState.REVOKED
        return MediaState.ACTIVE if self.validity.holds_at(now) else MediaState.INVALID

    def with_metadata(self, metadata: JsonObject, media_type: "MediaType") -> Self:
        return replace(self, metadata=check_size(metadata), validity=Validity.of(metadata, media_type))

    def with_asset(self, asset: Asset) -> Self:
        former = tuple(key for key in self.keys if key != asset.key)
        if len(former) >= limits.ASSETS_PER_ENTRY:
            raise Conflict(f"The entry has had {limits.ASSETS_PER_ENTRY} assets, which is the limit: make a new entry")
        return replace(self, asset=asset, former_keys=former)

    def next_version(self, actor: Actor, updated_at: Instant) -> Self:
        return replace(self, version=self.version + 1, actor=actor, updated_at=updated_at)

    def as_json(self, now: Instant) -> JsonObject:
        shown = {
            "id": self.id,
            "version": self.version,
            "mediaType": self.media_type,
            "state": self.state_at(now),
            "systemName": self.system_name,
            "externalId": self.external_id,
            "asset": self.asset.as_json(),
            "metadata": self.metadata,
            "translations": self.translations or None,
            "archived": self.is_archived or None,
            "revoked": self.is_revoked or None,
            "revokeNote": self.revoke_note,
            "createdAt": self.created_at,
            "updatedAt": self.updated_at,
        }
        return without_nulls(shown)

    def in_document(self) -> JsonObject:
        """The value of an image or video directive that shows it."""
        asset = self.asset
        value = {"mediaId": self.id, "url": asset.path, "originalUrl": asset.path, "mimeType": asset.mime_type}
        if asset.kind is not Kind.IMAGE:
            return value
        # Livingdocs' renderers use the address as it is under this name, and refuse a name that they don't know.
        return value | {"width": asset.width, "height": asset.height, "imageService": "default"}


def check_size(metadata: JsonObject) -> JsonObject:
    if (size := len(dump_json(metadata))) > limits.METADATA_BYTES:
        raise Invalid(f"The metadata is too large: {size} bytes, where the limit is {limits.METADATA_BYTES}")
    return metadata
