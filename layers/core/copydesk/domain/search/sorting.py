"""The order of results, and the cursor that marks a place in it."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias

from copydesk.domain.errors import Invalid, Malformed, shorten
from copydesk.domain.json_values import Json, check_text, dump_json, parse_json
from copydesk.domain.search import filters, limits
from copydesk.domain.search.filters import AllOf, AnyOf, Bound, Filter, Not, Range, Term
from copydesk.domain.search.keys import DOCUMENT_ID, SORT_DATE, SearchKey, Value, ValueType

# How well the words match. No entry holds it: the engine works it out.
RELEVANCE = SearchKey("relevance", ValueType.NUMBER)


class SortField(NamedTuple):
    key: SearchKey
    descending: bool = False

    def equal_to(self, value: Value | None) -> Filter:
        return Not(Range(self.key)) if value is None else Term(self.key, (value,))

    def after(self, value: Value) -> Filter:
        bound = Bound(value, False)
        beyond = Range(self.key, high=bound) if self.descending else Range(self.key, low=bound)
        return AnyOf((beyond, self.equal_to(None)))


# The last field's values are unique, so that the order is the same each time. Entries without a value come last.
Sort: TypeAlias = tuple[SortField, ...]

BEST_FIRST = SortField(RELEVANCE, descending=True)
_NEWEST_ID_FIRST = SortField(DOCUMENT_ID, descending=True)


def parse_sort(names: Sequence[str], keys: Mapping[str, SearchKey], *, has_words: bool) -> Sort:
    if len(names) > limits.SORT_FIELDS:
        raise Malformed({"sort": f"A search can sort by {limits.SORT_FIELDS} fields at most"})
    fields: dict[str, SortField] = {}
    for given in names:
        name, descending = given.removeprefix("-"), given.startswith("-")
        if name in keys and keys[name].is_sortable:
            fields.setdefault(name, SortField(keys[name].for_sorting(descending=descending), descending))
        elif name != RELEVANCE.name:
            known = filters.names_of((RELEVANCE, *(key for key in keys.values() if key.is_sortable)))
            raise Malformed({"sort": f'Results can\'t be sorted by "{shorten(name)}". The fields are: {known}'})
        elif has_words:
            fields.setdefault(name, BEST_FIRST)
    sort = (*(fields.values() or [SortField(SORT_DATE, descending=True)]), _NEWEST_ID_FIRST)
    return sort[: [field.key for field in sort].index(DOCUMENT_ID) + 1]


class Place(NamedTuple):
    """Where a page starts: `skip` results into those that come after the one with these sort values."""

    values: tuple[Value | None, ...] = ()
    skip: int = 0

    @classmethod
    def parse(cls, cursor: str, sort: Sort) -> Self:
        try:
            given = parse_json(base64.b64decode(f"{cursor}{'=' * (-len(cursor) % 4)}", b"-_", True).decode())
            check_text(given, "after")
        except (Invalid, ValueError):
            given = None
        match given:
            case [int(fingerprint), int(skip), *values] if fingerprint == _fingerprint(sort) and 0 <= skip < 2**31:
                if _suit(values, sort):
                    return cls(tuple(values), skip)
        raise Malformed({"after": "Not a cursor of this search: send the `cursor` of the page before"})

    def next(self, sort: Sort, passed: int, last_values: tuple[Value | None, ...]) -> "Place":
        """After `passed` more results. Relevance changes with the index, so that order can only be counted through."""
        return Place(skip=self.skip + passed) if BEST_FIRST in sort else Place(last_values)

    def cursor(self, sort: Sort) -> str:
        return base64.urlsafe_b64encode(dump_json([_fingerprint(sort), self.skip, *self.values])).decode().rstrip("=")

    def as_filter(self, sort: Sort) -> Filter | None:
        """Holds for what comes after the sort values, if there are any."""
        if not self.values:
            return None
        same = [field.equal_to(value) for field, value in zip(sort, self.values, strict=True)]
        later = (
            AllOf((*same[:level], sort[level].after(value)))
            for level, value in enumerate(self.values)
            if value is not None
        )
        return AnyOf(tuple(later))


def _fingerprint(sort: Sort) -> int:
    return zlib.crc32(dump_json(sort))


def _suit(values: list[Json], sort: Sort) -> bool:
    if BEST_FIRST in sort:
        return not values
    return len(values) == len(sort) and all(
        value is None or type(value) is (str if field.key.is_text else float)
        for field, value in zip(sort, values, strict=True)
    )
