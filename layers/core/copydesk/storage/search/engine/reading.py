"""Searching an index. Tantivy sorts by one field only, so the order by several is worked out here."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import tantivy
from tantivy import DocAddress, Order, Query

from copydesk.domain.search.entries import Entry
from copydesk.domain.search.filters import Filter, Term
from copydesk.domain.search.keys import SearchKey, Value
from copydesk.domain.search.searches import Hit, Search
from copydesk.domain.search.sorting import BEST_FIRST, Place, Sort
from copydesk.domain.search.subjects import Subject
from copydesk.storage.search.engine.fields import STATE, SUBJECT, Fields, decode
from copydesk.storage.search.engine.queries import narrowed, query_for

# The least that Tantivy takes.
_SMALL_HEAP_BYTES = 15_000_000
# A score is a sum of floats, whose last digits depend on the order of adding.
_SCORE_DIGITS = 5
# Asked for beyond the page, so that a tie at its end seldom needs a second pass.
_SPARE_HITS = 64

# An entry, after its value of the first sort field.
_Ranked: TypeAlias = tuple[Any, DocAddress]


class Reader:
    """One state of an index. It stays readable after its files are removed."""

    def __init__(self, fields: Fields, index: tantivy.Index) -> None:
        self.fields = fields
        index.reload()
        self._searcher = index.searcher()

    @classmethod
    def in_memory(cls, fields: Fields, entries: Iterable[Entry]) -> "Reader":
        index = fields.index()
        writer = index.writer(_SMALL_HEAP_BYTES, 1)
        for entry in entries:
            fields.add(writer, entry)
        writer.commit()
        writer.wait_merging_threads()
        return cls(fields, index)

    def find(self, search: Search, place: Place, limit: int) -> tuple[list[Hit], int]:
        """The hits from that place on, and how many there are in all."""
        query, sort = query_for(self.fields, search), search.sort
        wanted = place.skip + limit
        if later := place.as_filter(sort):
            total = self._top(query, 1, sort[-1:])[1]
            query = self._narrowed(query, later)
            ranked = self._candidates(query, sort, wanted)[0]
        else:
            ranked, total = self._candidates(query, sort, wanted)
        addresses = [address for _, address in ranked]
        first = [decode(value) for value, _ in ranked]
        others = [
            self._scores(query, sort[-1].key, addresses) if field == BEST_FIRST else self._column(field.key, addresses)
            for field in sort[1:]
        ]
        rows: list[tuple[Any, ...]] = list(zip(first, *others, addresses, strict=True))
        for level, field in reversed(list(enumerate(sort))):
            known = [row for row in rows if row[level] is not None]
            known.sort(key=lambda row: row[level], reverse=field.descending)
            rows = known + [row for row in rows if row[level] is None]
        return [self._hit(row[-1], row[:-1]) for row in rows[place.skip : wanted]], total

    def subjects(self) -> set[Subject]:
        """May include some whose entries were deleted."""
        return {Subject.parse(term) for term, _ in self._searcher.terms_with_prefix(SUBJECT, "")}

    def segments_with(self, subjects: Sequence[Subject]) -> set[int]:
        """By their place in the index's list."""
        query = Query.term_set_query(self.fields.schema, SUBJECT, [str(subject) for subject in subjects])
        # A subject has two entries at most.
        hits = self._searcher.search(query, 2 * len(subjects) + 1, count=False).hits
        return {address.segment_ord for _, address in hits}

    def _candidates(self, query: Query, sort: Sort, wanted: int) -> tuple[list[_Ranked], int]:
        """Entries among which are the first `wanted`, in no order, and the number of all that match."""
        hits, total = self._top(query, wanted + _SPARE_HITS, sort)
        if len(hits) <= wanted:
            return hits, total
        # If the page ends among entries that tie, the next field has to choose from all of those.
        last = hits[wanted - 1][0]
        while sort[0] == BEST_FIRST and hits[-1][0] == last and len(hits) < total:
            hits = self._top(query, 8 * len(hits), sort)[0]
        if hits[-1][0] != last or len(hits) == total:
            return hits[:wanted] + [hit for hit in hits[wanted:] if hit[0] == last], total
        ahead = [hit for hit in hits if hit[0] != last]
        tied = self._narrowed(query, sort[0].equal_to(decode(last)))
        chosen = self._candidates(tied, sort[1:], wanted - len(ahead))[0]
        return ahead + [(last, address) for _, address in chosen], total

    def _top(self, query: Query, limit: int, sort: Sort) -> tuple[list[_Ranked], int]:
        """By the first field alone."""
        # Tantivy reserves memory for the whole limit.
        limit, first = min(limit, self._searcher.num_docs + 1), sort[0]
        found: Any
        if first == BEST_FIRST:
            found = self._searcher.search(query, limit)
            return [(float(f"{score:.{_SCORE_DIGITS}g}"), address) for score, address in found.hits], found.count
        order = Order.Desc if first.descending else Order.Asc
        found = self._searcher.search(query, limit, order_by_field=self.fields.of_key[first.key], order=order)
        return found.hits, found.count

    def _column(self, key: SearchKey, addresses: list[DocAddress]) -> Sequence[Value | None]:
        field = self.fields.of_key[key]
        if key.is_text:
            return [decode(self._searcher.doc(address).get_first(field)) for address in addresses]
        return self._searcher.fast_field_values(field, addresses)

    def _scores(self, query: Query, unique: SearchKey, addresses: list[DocAddress]) -> Sequence[Value | None]:
        only_these = Term(unique, tuple(value for value in self._column(unique, addresses) if value is not None))
        hits = self._top(self._narrowed(query, only_these), len(addresses) + 1, (BEST_FIRST,))[0]
        scores = {(address.segment_ord, address.doc): score for score, address in hits}
        return [scores[address.segment_ord, address.doc] for address in addresses]

    def _narrowed(self, query: Query, by: Filter) -> Query:
        return narrowed(self.fields, query, by)

    def _hit(self, address: DocAddress, sort_values: tuple[Value | None, ...]) -> Hit:
        stored = self._searcher.doc(address)
        return Hit(Subject.parse(stored[SUBJECT][0]), bytes(stored[STATE][0]).decode(), sort_values)
