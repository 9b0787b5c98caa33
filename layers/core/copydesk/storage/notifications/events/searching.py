"""Reading an event log. The work depends on how many events are asked for, not on how many there are."""

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator

from copydesk.domain.instants import Instant
from copydesk.domain.notifications.events import Event
from copydesk.storage import blobs, table
from copydesk.storage.notifications.events.items import PAGE_EVENTS, PageItem, PointerItem, Tail, page_of, types_of

_MOST_PAGES_AT_ONCE = 100


class EventLog:
    """A project's log as it was when this was made. Later appends don't show."""

    def __init__(self, project: str) -> None:
        self._project = project
        self._tail = Tail.read(project)

    @property
    def ids(self) -> range:
        return range(1, self._tail.last_id + 1)

    @property
    def types(self) -> list[tuple[str, str]]:
        """Every content type that was ever published, with its document type."""
        return list(self._tail.types)

    def first_id_from(self, moment: Instant, *, inclusive: bool) -> int:
        """The id of the first event at or after that moment, which may be yet to come."""
        start = PointerItem.by_time(self._project, moment, 0 if inclusive else 10**12 - 1)
        pointers = table.query(PointerItem, (PointerItem.pk == start.pk) & (PointerItem.sk >= start.sk), page_size=1)
        page = min([self._tail.open_page, *(pointer.page for pointer in itertools.islice(pointers, 1))])
        later = (
            event.id
            for event in self._events_on([page])
            if event.created_at > moment or (inclusive and event.created_at == moment)
        )
        return next(later, self.ids.stop)

    def find(self, ids: range, is_wanted: Callable[[str, str], bool], *, reverse: bool, limit: int) -> list[Event]:
        """The first events within `ids` whose content type and document type are wanted."""
        ids = range(max(ids.start, self.ids.start), min(ids.stop, self.ids.stop))
        wanted = {types: number for number, types in enumerate(self._tail.types) if is_wanted(*types)}
        if not ids or not wanted:
            return []
        span = range(page_of(ids[0]), page_of(ids[-1]) + 1)
        if len(wanted) == len(self._tail.types):
            pages = reversed(span) if reverse else iter(span)
        else:
            pages = self._pages_with(wanted.values(), span, reverse, limit)
        found: list[Event] = []
        at_once = limit // PAGE_EVENTS + 2
        while len(found) < limit and (some := list(itertools.islice(pages, at_once))):
            matches = (event for event in self._events_on(some) if event.id in ids and types_of(event) in wanted)
            found += sorted(matches, key=lambda event: event.id, reverse=reverse)
            at_once = min(at_once * 4, _MOST_PAGES_AT_ONCE)
        return found[:limit]

    def _pages_with(self, type_numbers: Iterable[int], span: range, reverse: bool, limit: int) -> Iterator[int]:
        open_page = self._tail.open_page
        sealed = range(span.start, min(span.stop, open_page))

        def pages_with(type_number: int) -> Iterator[int]:
            first, last = (PointerItem.by_type(self._project, type_number, page) for page in (sealed[0], sealed[-1]))
            keys = (PointerItem.pk == first.pk) & PointerItem.sk.between(first.sk, last.sk)
            return (pointer.page for pointer in table.query(PointerItem, keys, reverse=reverse, page_size=limit + 1))

        sources: list[Iterable[int]] = [pages_with(number) for number in type_numbers] if sealed else []
        if open_page in span:
            sources.append([open_page])
        return (page for page, _ in itertools.groupby(heapq.merge(*sources, reverse=reverse)))

    def _events_on(self, pages: list[int]) -> Iterator[Event]:
        keys = {page: PageItem.key(self._project, page) for page in pages if page != self._tail.open_page}
        found = table.get_many(keys.values())
        for page in pages:
            if page not in keys:
                yield from self._tail.open_events
            elif item := found[keys[page]]:
                yield from self._tail.events_in(page, blobs.unpack(item))
            else:
                raise LookupError(f"Page {page} of the events of project {self._project} is missing")
