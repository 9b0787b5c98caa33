"""The config's media types, and the checks of an entry's metadata.

They are read from the config only when needed. A stored config with a faulty `mediaTypes` still serves documents.
"""

from functools import cached_property, lru_cache
from typing import Annotated

from pydantic import Field

from copydesk.domain.content.metadata import check_value
from copydesk.domain.errors import Invalid, Malformed, shorten, within
from copydesk.domain.instants import parse_instant
from copydesk.domain.json_values import Json, JsonObject, expect, expect_keys, without_nulls
from copydesk.domain.media.entries import INVALID, VALIDITY
from copydesk.domain.media.kinds import Kind
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import Handle, MetadataField, Part

_DEFAULT_METADATA = [{"handle": name, "type": "li-text"} for name in ("title", "caption", "source", "description")]


class IptcMapping(Part):
    field: str
    metadata_property_name: str


class ExifExtraction(Part):
    mappings: list[IptcMapping] = []


class MediaType(Part):
    handle: Handle
    type: Annotated[Kind, Field(strict=False)]
    metadata: list[MetadataField] = []
    exif_extraction: ExifExtraction = Field(default_factory=ExifExtraction)

    @cached_property
    def fields(self) -> dict[str, MetadataField]:
        return {field.handle: field for field in self.metadata}


class _Restrictions(Part):
    handle: Handle
    allowed_media_types: dict[str, list[str]] = {}


class MediaSchema(Part):
    media_types: list[MediaType] = []
    content_types: list[_Restrictions] = []


class MediaTypes:
    def __init__(self, config: Config) -> None:
        """Raises `Malformed` if the config's parts about media don't have their shape."""
        self._config = config
        self.parsed = MediaSchema.parse(config.source, root="")
        defaults = (
            MediaType.parse({"handle": kind.noun, "type": kind, "metadata": _DEFAULT_METADATA}) for kind in Kind
        )
        self._by_handle = {one.handle: one for one in (*defaults, *self.parsed.media_types)}
        self._allowed = {one.handle: one.allowed_media_types for one in self.parsed.content_types}

    def named(self, handle: str, kind: Kind | None = None) -> MediaType:
        if handle not in self._by_handle:
            known = shorten(", ".join(self._by_handle), 300)
            raise Invalid(f'Media type "{shorten(handle)}" does not exist. The project has: {known}')
        media_type = self._by_handle[handle]
        if kind not in {None, media_type.type}:
            raise Invalid(f'Media type "{handle}" is for {media_type.type.plural}')
        return media_type

    def allowed_in(self, content_type: str, kind: Kind) -> list[str] | None:
        """None if the content type takes every media type of this kind."""
        return self._allowed.get(content_type, {}).get(kind)

    def check_property(self, media_type: MediaType, name: str, value: Json) -> Json:
        """Returns the value to store."""
        field = media_type.fields.get(name)
        if field is None:
            raise Invalid(f'Media type "{media_type.handle}" has no metadata property "{shorten(name)}"')
        if field.type == INVALID:
            return expect(value, bool)
        return _check_validity(value) if field.type == VALIDITY else check_value(field, value, self._config)

    def check_metadata(self, media_type: MediaType, metadata: JsonObject) -> JsonObject:
        """Raises `Malformed` with a cause for each faulty property."""
        checked, causes = {}, {}
        for name, value in without_nulls(metadata).items():
            try:
                checked[name] = self.check_property(media_type, name, value)
            except Invalid as error:
                causes[shorten(name)] = str(error)
        if causes:
            raise Malformed(dict(list(causes.items())[:20]))
        return checked


@lru_cache(maxsize=32)
def media_types(config: Config) -> MediaTypes:
    try:
        return MediaTypes(config)
    except Malformed as error:
        raise Invalid(f"The project's config has a fault in its media types: {error}") from None


def restricts_media(config: Config, content_type: str) -> bool:
    types = config.source["contentTypes"]
    return any(one["handle"] == content_type and one.get("allowedMediaTypes") for one in types)


def _check_validity(value: Json) -> JsonObject:
    checked = {}
    for end, date in expect_keys(value, optional=("from", "to")).items():
        with within(end):
            checked[end] = parse_instant(date)
    return checked
