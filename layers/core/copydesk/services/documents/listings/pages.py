"""From sort keys to a page of documents, with a bound on the page's size, the keys looked at and the time taken."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from copydesk import clock
from copydesk.domain.documents.document import Body, Document
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.limits import PAGE_BYTES
from copydesk.domain.paging import MOST_OFFSET, Cursor, Page
from copydesk.storage.documents import heads, revisions

# Well above the largest offset.
MOST_KEYS = 2 * MOST_OFFSET
# How many keys to fetch at a time for a filter that may pass over most of them.
FILTERED_KEYS = 1000
PAGE_SECONDS = 12


@dataclass(frozen=True, slots=True)
class Candidate:
    position: str
    document_id: int
    # False if the key alone shows that the filter leaves it out. Passing it is still work, and still progress.
    may_match: bool = True


class _Walk:
    """Goes through the candidates until they end or the request has done its share of work."""

    def __init__(self, candidates: Iterable[Candidate], skip: int) -> None:
        self._candidates = iter(candidates)
        self._next = next(self._candidates, None)
        self._skip = skip
        self._seen = 0
        self._position = ""
        self._deadline = plus_seconds(clock.now(), PAGE_SECONDS)

    @property
    def is_late(self) -> bool:
        return clock.now() > self._deadline

    @property
    def cursor(self) -> Cursor | None:
        """After all that was taken. None if nothing is left."""
        return Cursor(self._position, self._skip) if self._next else None

    def take(self, count: int) -> list[Candidate]:
        taken: list[Candidate] = []
        while self._next and len(taken) < count and self._seen < MOST_KEYS and not (self._seen and self.is_late):
            candidate, self._next = self._next, next(self._candidates, None)
            self._seen += 1
            self._position = candidate.position
            if candidate.may_match and self._skip:
                self._skip -= 1
            elif candidate.may_match:
                taken.append(candidate)
        return taken


@dataclass(frozen=True)
class Listing:
    project: str
    # Given a head as it is now and where it was found: the version with the body to show, or None to leave it out.
    body_version: Callable[[Document, str], int | None]
    show: Callable[[Document, Body], JsonObject]

    def page(self, candidates: Iterable[Candidate], *, limit: int, skip: int = 0) -> Page:
        """`candidates` are in the list's order, and start after the request's cursor."""
        walk = _Walk(candidates, skip)
        results: list[JsonObject] = []
        size, last_position = 0, ""
        while some := walk.take(limit - len(results)):
            for position, result in self._shown(some):
                size += len(dump_json(result)) + 1
                if results and (size > PAGE_BYTES or walk.is_late):
                    return Page(results, Cursor(last_position))
                results.append(result)
                last_position = position
        return Page(results, walk.cursor)

    def _shown(self, candidates: list[Candidate]) -> Iterator[tuple[str, JsonObject]]:
        """An index lags behind the table, so only the heads decide what is shown."""
        documents = heads.get_many(self.project, (one.document_id for one in candidates))
        listed = [
            (one.position, document, version)
            for one in candidates
            if (document := documents.get(one.document_id)) and (version := self.body_version(document, one.position))
        ]
        bodies = revisions.bodies((document, version) for _, document, version in listed)
        for (position, document, _), body in zip(listed, bodies, strict=True):
            if body is not None:
                yield position, self.show(document, body)
