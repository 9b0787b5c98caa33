"""From hits to a page of results. The index lags behind the table, so only the table decides what is shown."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from copydesk import clock
from copydesk.domain.errors import Busy
from copydesk.domain.instants import Instant, plus_seconds
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.limits import PAGE_BYTES
from copydesk.domain.paging import MOST_RESULTS
from copydesk.domain.search.entries import Entry
from copydesk.domain.search.filters import AllOf, Not, Term
from copydesk.domain.search.searches import Hit, Search
from copydesk.domain.search.sorting import Place
from copydesk.services.projects.projects import Project
from copydesk.services.search import opening
from copydesk.storage.search.engine.reading import Reader

PAGE_SECONDS = 10
# The most text that is held for one second look.
_RECHECK_CHARACTERS = 5_000_000
# Up to this many hits, totals and offsets count only what can be shown.
_COUNTED_HITS = 100


@dataclass(frozen=True)
class Candidate:
    """A hit whose subject still exists, and may still be shown to the caller."""

    hit: Hit
    result: JsonObject
    # Set if the indexed entry can't be trusted. The search then has to find this one too.
    current_entry: Entry | None = None


@dataclass(frozen=True)
class Results:
    results: list[JsonObject]
    total: int
    cursor: str | None


# Leaves out the hits that can't be shown, and keeps the order of the rest.
Load: TypeAlias = Callable[[Sequence[Hit]], Iterable[Candidate]]
# Leaves out the hits that are sure to be shown. It reads no text, so it is far cheaper than loading them.
Doubt: TypeAlias = Callable[[Sequence[Hit]], Sequence[Hit]]


def page(project: Project, search: Search, start: Place, limit: int, load: Load, doubt: Doubt) -> Results:
    """It may end before `limit`, with a cursor, when it grows too large or takes too long."""
    reader = opening.reader_for(project, search)
    deadline = plus_seconds(clock.now(), PAGE_SECONDS)
    found, hit_count = _page(reader, search, start, limit, load, deadline)
    saw_every_hit = start == Place() and not found.cursor
    if saw_every_hit or (not start.skip and found.total == hit_count > _COUNTED_HITS):
        return found
    # A false hit on another page would give itself away in the total, and make an offset repeat a result.
    doubted = doubt(reader.find(search, Place(), _COUNTED_HITS)[0])
    shown = {one.hit for one in _confirmed(reader, search, load(doubted))} if doubted else set()
    false_ids = tuple(value for hit in doubted if hit not in shown and (value := hit.sort_values[-1]) is not None)
    if not false_ids:
        return found
    without = AllOf((search.filter, Not(Term(search.sort[-1].key, false_ids))))
    return _page(reader, search._replace(filter=without), start, limit, load, deadline)[0]


def _page(
    reader: Reader, search: Search, start: Place, limit: int, load: Load, deadline: Instant
) -> tuple[Results, int]:
    """With the index's own count of hits."""
    results: list[JsonObject] = []
    # A cursor holds sort values, so it is made only from a hit that is shown.
    after_last = start
    passed = size = 0
    while True:
        wanted = limit if not passed else MOST_RESULTS
        hits, hit_count = reader.find(search, start._replace(skip=start.skip + passed), wanted + 1)
        some = hits[:wanted]
        for candidate in _confirmed(reader, search, load(some)):
            number = passed + some.index(candidate.hit)
            size += len(dump_json(candidate.result)) + 1
            if results and (size > PAGE_BYTES or len(results) == limit or clock.now() > deadline):
                return Results(results, hit_count - (number - len(results)), after_last.cursor(search.sort)), hit_count
            results.append(candidate.result)
            after_last = start.next(search.sort, number + 1, candidate.hit.sort_values)
        passed += len(some)
        total = hit_count - (passed - len(results))
        if len(hits) <= wanted:
            return Results(results, total, None), hit_count
        if results and (len(results) == limit or clock.now() > deadline):
            return Results(results, total, after_last.cursor(search.sort)), hit_count
        if clock.now() > deadline:
            raise Busy("The search index is far behind the documents: try again shortly")


def _confirmed(reader: Reader, search: Search, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """Runs the search again, on a small index of the current entries, for the candidates that have one."""
    waiting: list[Candidate] = []
    characters = 0
    for candidate in candidates:
        if not waiting and candidate.current_entry is None:
            yield candidate
            continue
        waiting.append(candidate)
        characters += len(dump_json(candidate.result))
        characters += candidate.current_entry.characters if candidate.current_entry else 0
        if characters > _RECHECK_CHARACTERS:
            yield from _still_found(reader, search, waiting)
            waiting, characters = [], 0
    if waiting:
        yield from _still_found(reader, search, waiting)


def _still_found(reader: Reader, search: Search, candidates: list[Candidate]) -> Iterator[Candidate]:
    current = Reader.in_memory(reader.fields, filter(None, (one.current_entry for one in candidates)))
    found = {hit.subject for hit in current.find(search, Place(), len(candidates))[0]}
    return (one for one in candidates if one.current_entry is None or one.hit.subject in found)
