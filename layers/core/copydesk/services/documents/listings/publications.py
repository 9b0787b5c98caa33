"""What is published, by the date of its last publication."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.queries import PublicationsQuery
from copydesk.domain.paging import Page
from copydesk.services.documents import reading
from copydesk.services.documents.listings.pages import FILTERED_KEYS, Candidate, Listing
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import heads, indexes
from copydesk.storage.notifications.events.searching import EventLog

# In a sort key, "#" follows the date. So the date alone comes before all keys of that moment, and with this, after.
_PAST = "$"


@dataclass(frozen=True)
class _Window:
    """The sort keys that the dates and the cursor leave. Neither end is among them."""

    low: str
    high: str

    @classmethod
    def of(cls, query: PublicationsQuery) -> Self:
        lows = ["0", query.published_gte, query.published_gt and query.published_gt + _PAST]
        highs = ["~", query.published_lt, query.published_lte and query.published_lte + _PAST]
        if query.after:
            (lows if query.reverse else highs).append(query.after.position)
        return cls(max(filter(None, lows)), min(filter(None, highs)))

    def __contains__(self, position: str) -> bool:
        return self.low < position < self.high


def latest_publications(project: Project, query: PublicationsQuery) -> Page:
    window = _Window.of(query)
    if window.low >= window.high:
        return Page([])
    skip = query.after.skip if query.after else query.offset
    ids = query.few_ids
    if query.homepage:
        homepage = project.config.homepage_id
        ids = [homepage] if homepage and homepage in (query.id_range if ids is None else ids) else []
    candidates = _from_index(project, query, window, skip) if ids is None else _by_id(project, query, ids)

    def body_version(document: Document, position: str) -> int | None:
        # One that was published again is listed at its new place only.
        is_listed = query.wants(document) and _position(document) == position
        return document.publication.body_version if is_listed and document.publication else None

    listing = Listing(project.name, body_version, reading.viewer(project, query).publication)
    return listing.page((one for one in candidates if one.position in window), limit=query.limit, skip=skip)


def _position(document: Document) -> str:
    return heads.dated_key(document.dates.last, document.id) if document.dates else ""


def _by_id(project: Project, query: PublicationsQuery, ids: list[int]) -> Iterable[Candidate]:
    documents = filter(query.wants, heads.get_many(project.name, ids).values())
    candidates = (Candidate(_position(document), document.id) for document in documents)
    return sorted(candidates, key=lambda one: one.position, reverse=not query.reverse)


def _from_index(project: Project, query: PublicationsQuery, window: _Window, skip: int) -> Iterable[Candidate]:
    content_types = _wanted_content_types(project, query)
    if content_types is not None and not content_types:
        return []
    ids = query.id_range
    is_selective = any(bound is not None for bound in (query.id_gt, query.id_gte, query.id_lt, query.id_lte))
    items = indexes.published_between(
        project.name,
        window.low,
        window.high,
        content_types,
        reverse=not query.reverse,
        # Besides the page: the cursor's own key, and one to tell whether there are more.
        expected=skip + query.limit + (FILTERED_KEYS if is_selective else 2),
    )
    return (Candidate(item.published_position, item.document_id, item.document_id in ids) for item in items)


def _wanted_content_types(project: Project, query: PublicationsQuery) -> set[str] | None:
    """None if the query doesn't filter by type."""
    if not query.content_types and not query.document_types:
        return None
    # Documents keep their types when the config drops or changes them. The event log has met them all.
    configured = ((handle, rules.definition.document_type) for handle, rules in project.config.content_types.items())
    known = {*configured, *EventLog(project.name).types}
    return {content_type for content_type, document_type in known if query.wants_types(content_type, document_type)}
