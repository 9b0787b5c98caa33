"""The changes that a PATCH can make to an entry. They apply in order, all or none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import ErrorDetails

from copydesk.domain.content.metadata import check_required
from copydesk.domain.errors import Conflict, within
from copydesk.domain.json_values import Json, with_key
from copydesk.domain.media import limits
from copydesk.domain.media.entries import Asset, MediaEntry
from copydesk.domain.media.requests import StoredAsset
from copydesk.domain.media.types import MediaTypes
from copydesk.domain.shapes import Shape


@dataclass(frozen=True)
class Context:
    types: MediaTypes
    # Those of the request's assets that the entry may take, by key.
    assets: Mapping[str, Asset]


class SetMediaMetadata(Shape):
    operation: Literal["setMetadataProperty"]
    property_name: str
    value: Any = Field(default=None, description="Null removes the property.")

    def apply(self, entry: MediaEntry, context: Context) -> MediaEntry:
        name, value = self.property_name, self.value
        media_type = context.types.named(entry.media_type)
        field = media_type.fields.get(name)
        # A property that has left the config can still be removed.
        if value is not None or name not in entry.metadata:
            with within("value" if field else "propertyName"):
                value = None if field and value is None else context.types.check_property(media_type, name, value)
        with within("value"):
            check_required({name: value}, {name: field} if field else {})
            return entry.with_metadata(with_key(entry.metadata, name, value), media_type)


class ReplaceAsset(Shape):
    operation: Literal["replaceAsset"]
    value: StoredAsset

    def apply(self, entry: MediaEntry, context: Context) -> MediaEntry:
        with within("value"):
            return entry.with_asset(self.value.among(context.assets, entry.asset.kind))


class Archive(Shape):
    operation: Literal["archive"]

    def apply(self, entry: MediaEntry, _context: Context) -> MediaEntry:
        return replace(entry, is_archived=True)


class RevokeAsset(Shape):
    operation: Literal["revokeAsset"]
    note: Annotated[str, Field(max_length=limits.NOTE_CHARACTERS)] | None = None

    def apply(self, entry: MediaEntry, _context: Context) -> MediaEntry:
        if entry.is_revoked:
            raise Conflict("The asset is already revoked")
        return replace(entry, is_revoked=True, revoke_note=self.note)


class UnrevokeAsset(Shape):
    operation: Literal["unrevokeAsset"]

    def apply(self, entry: MediaEntry, _context: Context) -> MediaEntry:
        if not entry.is_revoked:
            raise Conflict("The asset is not revoked")
        return replace(entry, is_revoked=False, revoke_note=None)


AnyPatch = Annotated[
    SetMediaMetadata | ReplaceAsset | Archive | RevokeAsset | UnrevokeAsset, Field(discriminator="operation")
]


def _digits_as_integer(value: Json) -> Json:
    return int(value) if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 16 else value


class MediaPatchRequest(Shape):
    patches: Annotated[list[AnyPatch], Field(max_length=limits.PATCHES_PER_REQUEST)]
    version: Annotated[int, BeforeValidator(_digits_as_integer, json_schema_input_type=int | str)] | None = Field(
        default=None, description="The request is refused unless the entry has this version."
    )
    preserve_updated_at: bool = Field(default=False, description="From version 2026-03.")

    @classmethod
    def causes(cls, problems: list[ErrorDetails], root: str) -> dict[str, str]:
        """Pydantic puts a patch's operation into the path of its errors, and leaves `operation` out of its own."""
        for problem in problems:
            path = problem["loc"]
            if problem["type"].startswith("union_tag"):
                problem["loc"] = (*path, "operation")
            elif len(path) > 2:
                problem["loc"] = (*path[:2], *path[3:])
        return super().causes(problems, root)

    @property
    def asset_keys(self) -> list[str]:
        return [patch.value.key for patch in self.patches if isinstance(patch, ReplaceAsset)]

    def apply(self, entry: MediaEntry, context: Context) -> MediaEntry:
        if self.version not in {None, entry.version}:
            raise Conflict(f"The entry has version {entry.version}, not {self.version}", version=entry.version)
        for index, patch in enumerate(self.patches):
            with within("patches", index):
                entry = patch.apply(entry, context)
        return entry
