"""The keys that a search filters and sorts by, and the values that they take."""

import hashlib
import re
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.instants import parse_moment
from copydesk.domain.json_values import Json, dump_json
from copydesk.domain.search import limits

# A keyword is text. A number, a date (in milliseconds since 1970) and a boolean are floats.
Value: TypeAlias = str | float

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STORED_DATE = re.compile(r"[0-9-]{10}T[0-9:.]{12}Z")
_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")


class ValueType(StrEnum):
    KEYWORD = "keyword"
    NUMBER = "number"
    DATE = "date"
    BOOLEAN = "boolean"
    # An object whose paths are not known beforehand. Each leaf is held as one keyword: see `leaf_prefix`.
    LEAVES = "leaves"


class SearchKey(NamedTuple):
    name: str
    type: ValueType
    is_list: bool = False

    @property
    def is_text(self) -> bool:
        return self.type in {ValueType.KEYWORD, ValueType.LEAVES}

    @property
    def is_sortable(self) -> bool:
        return self.type not in {ValueType.BOOLEAN, ValueType.LEAVES}

    def for_sorting(self, *, descending: bool) -> "SearchKey":
        """A list sorts by its highest value when descending, else by its lowest. Each of the two has its own key."""
        return SearchKey(f"{'highest' if descending else 'lowest'} {self.name}", self.type) if self.is_list else self


DOCUMENT_ID = SearchKey("documentId", ValueType.NUMBER)
CONTENT_TYPE = SearchKey("contentType", ValueType.KEYWORD)
SORT_DATE = SearchKey("sortDate", ValueType.DATE)
CHARACTER_COUNT = SearchKey("statistics.characterCount", ValueType.NUMBER)
IS_EMBARGOED = SearchKey("publishControl.embargo.enforced", ValueType.BOOLEAN)
IS_PUBLISHED = SearchKey("isPublished", ValueType.BOOLEAN)

# A key's name is its path in a draft's `systemdata`.
IN_SYSTEMDATA = (
    DOCUMENT_ID,
    CONTENT_TYPE,
    *(SearchKey(f"{which}PublicationDate", ValueType.DATE) for which in ("first", "last", "significant", "visible")),
    SearchKey("publishControl.embargo.until", ValueType.DATE),
)
IN_DRAFT_SYSTEMDATA = (
    SearchKey("systemName", ValueType.KEYWORD),
    SearchKey("externalId", ValueType.KEYWORD),
    SearchKey("updatedAt", ValueType.DATE),
)
OF_PUBLICATIONS = (*IN_SYSTEMDATA, SORT_DATE, CHARACTER_COUNT, IS_EMBARGOED)
ONLY_OF_DRAFTS = (*IN_DRAFT_SYSTEMDATA, IS_PUBLISHED)

# Routes and parameters use these. A filter can't name them.
ROLE = SearchKey("role", ValueType.KEYWORD, is_list=True)
CATEGORIES = SearchKey("categories", ValueType.KEYWORD, is_list=True)
LANGUAGE = SearchKey("language", ValueType.KEYWORD)
LANGUAGE_GROUP = SearchKey("languageGroupId", ValueType.KEYWORD)
REFERS_TO = SearchKey("refersTo", ValueType.KEYWORD, is_list=True)
FILE_NUMBER = SearchKey("fileNumber", ValueType.NUMBER)
FILE_TYPE = SearchKey("fileType", ValueType.NUMBER)
MEDIA_ID = SearchKey("mediaId", ValueType.KEYWORD)
INTERNAL = (ROLE, CATEGORIES, LANGUAGE, LANGUAGE_GROUP, REFERS_TO, FILE_NUMBER, FILE_TYPE, MEDIA_ID)

COMPONENT_COUNT = "statistics.componentCount."


def component_count(component: str) -> SearchKey:
    return SearchKey(COMPONENT_COUNT + component, ValueType.NUMBER)


def leaf_prefix(path: str) -> str:
    """What a leaf's keyword starts with. NUL sorts first, so the keywords of one path lie together."""
    return f"{path}\0"


def to_value(value_type: ValueType, given: Json) -> Value:
    """Raises `Invalid` if the type can't take it. `7` and `"7"` are the same keyword, and the same number."""
    match value_type:
        case ValueType.DATE:
            moment = _moment(given)
            return float(((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH) // timedelta(0, 0, 1000))
        case ValueType.NUMBER if type(given) in {int, float} or (isinstance(given, str) and _NUMBER.fullmatch(given)):
            number = float(given) if isinstance(given, str) else given
            # Adding zero makes -0.0 the same term as 0.0.
            return float(max(-sys.float_info.max, min(number, sys.float_info.max))) + 0.0
        case ValueType.BOOLEAN if isinstance(given, bool) or given in ("true", "false"):
            return float(given in (True, "true"))
        case ValueType.KEYWORD | ValueType.LEAVES if isinstance(given, str | int | float):
            return keyword(given)
    raise Invalid(f"{shorten(dump_json(given).decode())} is not a {value_type}")


def _moment(given: Json) -> datetime:
    """Stored dates are all of one form, which is far quicker to read than any that a caller may write."""
    if isinstance(given, str) and _STORED_DATE.fullmatch(given):
        with suppress(ValueError):
            return datetime.fromisoformat(given)
    return parse_moment(given)


def keyword(given: str | float) -> str:
    if not isinstance(given, str):
        given = dump_json(int(given) if isinstance(given, float) and given.is_integer() else given).decode()
    if len(given) <= limits.KEYWORD_CHARACTERS:
        return given
    return given[: limits.KEYWORD_CHARACTERS] + hashlib.sha256(given.encode(errors="replace")).hexdigest()[:32]
