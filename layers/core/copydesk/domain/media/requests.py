"""The shapes of the requests that add entries to the media library, or look for them."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from copydesk.domain.errors import Malformed, shorten
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media import limits
from copydesk.domain.media.addresses import MEDIA_ID
from copydesk.domain.media.entries import Asset
from copydesk.domain.media.kinds import Kind
from copydesk.domain.shapes import (
    ExternalId,
    QueryShape,
    Shape,
    SystemName,
    as_validator,
    check_name,
    integer_as_digits,
)


def _check_filename(name: str) -> str:
    return name.strip() and check_name(name, limits.FILENAME_BYTES)


# A blank one counts as none.
Filename = Annotated[str, AfterValidator(as_validator(_check_filename))]
MediaId = Annotated[
    str, Field(pattern=f"^{MEDIA_ID.pattern}$"), BeforeValidator(integer_as_digits, json_schema_input_type=str | int)
]


class Identified(Shape):
    system_name: SystemName | None = None
    external_id: ExternalId | None = None

    @model_validator(mode="after")
    def _external_id_has_a_system(self) -> Self:
        if self.external_id and not self.system_name:
            raise ValueError("An externalId needs a systemName")
        return self


class UploadQuery(Identified, QueryShape):
    model_config = QueryShape.model_config

    file_name: Filename = ""
    media_type: str | None = Field(default=None, description="If left out: `image`, `video` or `file`, by the bytes.")
    upload_id: str | None = Field(default=None, description="From `/task/uploads`, in place of a body.")


class EntriesQuery(Identified, QueryShape):
    model_config = QueryShape.model_config

    ids: Annotated[list[str], Field(max_length=limits.ENTRIES_PER_REQUEST)] = []


class StoredAsset(Shape):
    """An asset as an entry shows it. Only its key counts, as the library knows the rest."""

    model_config = ConfigDict(extra="ignore")

    key: str

    def among(self, assets: Mapping[str, Asset], kind: Kind) -> Asset:
        asset = assets.get(self.key)
        if asset is None:
            cause = f'"{shorten(self.key)}" is revoked, or is not the key of an asset of this project: upload the file'
            raise Malformed({"key": cause})
        if asset.kind is not kind:
            raise Malformed({"key": f"The asset is one of the {asset.kind.plural}, and the entry is for {kind.plural}"})
        return asset


class StoredEntry(Identified):
    # An export also has `version`, `createdAt` and the like.
    model_config = ConfigDict(extra="ignore")

    id: MediaId | None = None
    media_type: str
    asset: StoredAsset
    metadata: JsonObject | None = None
    translations: list[Any] | None = None


class StoredEntriesRequest(Shape):
    model_config = ConfigDict(extra="ignore")
    CHECKS_ITS_OWN_TEXT: ClassVar[bool] = True

    # Checked one by one, so that a faulty entry fails alone.
    media_library_entries: Annotated[list[Any], Field(max_length=limits.ENTRIES_PER_REQUEST)]
