"""The files API's JSON bodies and queries, and the values in its paths."""

import re
from datetime import datetime
from http import HTTPStatus
from typing import Annotated, Any, Self
from uuid import UUID

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, ValidationError, WithJsonSchema

from copydesk.domain.errors import NotFound, shorten
from copydesk.domain.files import limits
from copydesk.domain.files.pages import Window
from copydesk.domain.instants import Instant, to_instant
from copydesk.domain.json_values import Json
from copydesk.domain.shapes import ExternalId, Flag, QueryShape, Shape
from copydesk.http.requests import UnreadableJson
from files_api.errors import Violations

_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}")
# The value is of the right type, and breaks a rule.
_VIOLATIONS = {"value_error", "string_too_long"}


def uuid_in_url(text: str) -> UUID:
    if not _UUID.fullmatch(text):
        raise NotFound(f"Not a UUID: {shorten(text)}")
    return UUID(text)


def integer_in_url(text: str) -> int:
    if not _INTEGER.fullmatch(text):
        raise NotFound(f"Not a number of up to 18 digits: {shorten(text)}")
    return int(text)


def type_id_in_url(text: str) -> int:
    type_id = integer_in_url(text)
    if type_id not in limits.TYPE_IDS:
        raise NotFound(f"Not a type id, which has 16 bits: {type_id}")
    return type_id


def _is_blank(value: Json) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


class JsonBody(Shape):
    """As TextRepo reads JSON: unknown fields are ignored, and a blank one counts as missing."""

    model_config = ConfigDict(strict=False, extra="ignore")
    MEDIA_TYPE = "application/json"

    @classmethod
    def parse(cls, value: Json, root: str = "body") -> Self:
        if isinstance(value, dict):
            missing = [field.alias for field in cls.model_fields.values() if _is_blank(value.get(field.alias))]
            if missing:
                raise Violations(*(f"{name} is mandatory" for name in missing))
        try:
            return cls.model_validate(value)
        except ValidationError as error:
            problems = error.errors(include_url=False, include_input=False)
            causes = cls.causes(problems, root)
            if any(problem["type"] not in _VIOLATIONS for problem in problems):
                raise UnreadableJson(causes) from None
            raise Violations(*(f"{name}: {cause}" for name, cause in causes.items())) from None


def _fit_for_a_header(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        raise ValueError("Must be printable ASCII, as it is sent as a Content-Type")
    return text.strip()


def _boolean_as_text(value: Any) -> Any:
    """Or pydantic would take `true` for 1."""
    return str(value) if isinstance(value, bool) else value


class TypeBody(JsonBody):
    name: Annotated[str, Field(max_length=limits.TYPE_NAME_CHARACTERS)]
    mimetype: Annotated[str, Field(max_length=limits.MIMETYPE_CHARACTERS), AfterValidator(_fit_for_a_header)]


class DocumentBody(JsonBody):
    external_id: ExternalId


class FileBody(JsonBody):
    doc_id: UUID
    type_id: Annotated[int, BeforeValidator(_boolean_as_text)]


def _parse_time(text: str) -> Instant:
    try:
        if _TIME.fullmatch(text):
            return to_instant(datetime.fromisoformat(text))
    except ValueError:
        pass
    raise ValueError(f'"{shorten(text)}" is not a time in UTC of the form 2021-04-16T09:03:03')


Integer = Annotated[int, BeforeValidator(integer_in_url)]
Count = Annotated[int, Field(ge=0), BeforeValidator(integer_in_url)]
Time = Annotated[Instant, BeforeValidator(_parse_time), WithJsonSchema({"type": "string", "pattern": _TIME.pattern})]


class Query(QueryShape):
    @classmethod
    def parse(cls, value: Json, root: str = "query") -> Self:
        """An empty value is no value, except for a flag, and for the system name of a document that has none."""
        keeps_empty = {field.alias for field in cls.model_fields.values() if field.annotation is bool} | {"systemName"}
        given = {name: text for name, text in value.items() if text or name in keeps_empty}
        required = [field.alias for field in cls.model_fields.values() if field.is_required()]
        if missing := [f"query param {name} is mandatory" for name in required if name not in given]:
            raise Violations(*missing, status=HTTPStatus.BAD_REQUEST)
        return super().parse(given, root)


class SystemQuery(Query):
    system_name: str | None = None


class FileQuery(SystemQuery):
    type: str


class ImportQuery(SystemQuery):
    allow_new_document: Flag = False
    as_latest_version: Flag = False
    upload_id: str | None = None
    filename: str | None = None
    keep_gzip: Flag = False
    normalize_id: Flag = False


class PageQuery(Query):
    limit: Count = 10
    offset: Count = 0

    @property
    def window(self) -> Window:
        return Window(self.limit, self.offset)


class FilesQuery(PageQuery):
    type_id: Integer | None = None


class VersionsQuery(PageQuery):
    created_after: Time | None = None


class DocumentsQuery(VersionsQuery, SystemQuery):
    external_id: str = ""
