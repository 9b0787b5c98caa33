"""A job that imports media by address: its request, its items, and what it records of each."""

from typing import Annotated, Any, ClassVar
from urllib.parse import unquote, urlsplit

from pydantic import AfterValidator, ConfigDict, Field, field_validator, model_validator

from copydesk.domain.errors import shorten
from copydesk.domain.imports.entries import JobOptions
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.domain.media import limits
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.item_states import ItemState
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.requests import Filename
from copydesk.domain.shapes import ExternalId, Shape, integer_as_digits

_MOST_WARNINGS = 10
# Each is checked by the worker, so that a faulty one fails alone.
Items = Annotated[list[Any], Field(max_length=limits.ITEMS_PER_JOB)]


class MediaImport(JobOptions):
    KIND: ClassVar[Kind]

    @field_validator("dry_run")
    @classmethod
    def _refuse_dry_run(cls, is_wanted: bool) -> bool:
        if is_wanted:
            raise ValueError("An import of media has no dry run")
        return is_wanted

    @property
    def items(self) -> list[Json]:
        return list(getattr(self, self.KIND.plural))


class ImagesByAddress(MediaImport):
    KIND = Kind.IMAGE
    images: Items


class VideosByAddress(MediaImport):
    KIND = Kind.VIDEO
    videos: Items


class FilesByAddress(MediaImport):
    KIND = Kind.FILE
    files: Items


def check_url(url: str) -> str:
    """Where it leads is checked when it is fetched. Spaces are let through, as archives have them in file names."""
    try:
        parts = urlsplit(url.strip())
        if parts.scheme in {"http", "https"} and parts.hostname and parts.port != 0:
            return url.strip()
    except ValueError:
        pass
    raise ValueError("Must be an http or https address")


class MediaItem(Shape):
    # The log warns of each other key.
    model_config = ConfigDict(extra="allow")

    url: Annotated[str, Field(max_length=limits.URL_CHARACTERS), AfterValidator(check_url)]
    id: ExternalId | None = None
    file_name: Filename = ""
    media_type: str | None = None
    metadata: JsonObject = {}

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, value: Json) -> Json:
        return without_nulls(value) if isinstance(value, dict) else value

    @property
    def name_in_url(self) -> str:
        return shorten(unquote(urlsplit(self.url).path.rpartition("/")[2]), limits.FILENAME_BYTES // 4)

    @property
    def warnings(self) -> list[str]:
        return [f"{shorten(key)}: Not a field of an item, so it was ignored" for key in self.model_extra or ()]


def external_id_of(item: Json) -> str | None:
    """From an item of any shape."""
    external_id = integer_as_digits(item.get("id")) if isinstance(item, dict) else None
    return _as_text(external_id) if isinstance(external_id, str) else None


def entry_log(state: ItemState, entry: MediaEntry, warnings: list[str]) -> JsonObject:
    kind = entry.asset.kind
    more = [f"and {len(warnings) - _MOST_WARNINGS} more"] if len(warnings) > _MOST_WARNINGS else []
    log = {
        "state": state,
        "externalId": entry.external_id,
        "reason": "The media library has an entry with this id already" if state is ItemState.SKIPPED else None,
        "warnings": warnings[:_MOST_WARNINGS] + more or None,
        "mediaId": entry.id,
        kind.noun: entry.in_document(),
    }
    return without_nulls(log)


def failure_log(item: Json, reason: str) -> JsonObject:
    return without_nulls({"state": ItemState.FAILED, "externalId": external_id_of(item), "reason": _as_text(reason)})


def _as_text(text: str) -> str:
    return shorten(text, 1000).encode("utf-8", "replace").decode()
