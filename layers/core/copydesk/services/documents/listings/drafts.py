"""Drafts, oldest document first, so that one made while a client pages comes up at the end."""

from collections.abc import Iterable

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.queries import DraftsQuery
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.paging import MOST_RESULTS, Page
from copydesk.services.documents import reading
from copydesk.services.documents.listings.pages import FILTERED_KEYS, Candidate, Listing
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import heads, identities, indexes


def drafts(project: Project, query: DraftsQuery) -> Page:
    def body_version(document: Document, position: str) -> int | None:
        is_listed = _position(document) == position and _wants(query, document.system_name)
        return document.body_version if is_listed else None

    if query.external_id:
        candidates = _by_external_id(project, query, query.external_id)
    else:
        candidates = _from_index(project, query)
    listing = Listing(project.name, body_version, reading.viewer(project, ReadOptions()).draft_systemdata)
    return listing.page(candidates, limit=query.limit)


def _position(document: Document) -> str:
    return heads.dated_key(document.created_at, document.id)


def _wants(query: DraftsQuery, system_name: str | None) -> bool:
    """A document without a system name has only files, and no draft."""
    return bool(system_name) and query.system_name in {None, system_name}


def _by_external_id(project: Project, query: DraftsQuery, external_id: str) -> Iterable[Candidate]:
    """Reads no index, so it finds whatever was acknowledged."""
    owners = identities.get(project.name, external_id)
    documents = heads.get_many(project.name, (one for system, one in owners.items() if _wants(query, system)))
    positions = sorted((_position(document), document.id) for document in documents.values())
    after = query.after.position if query.after else ""
    return (Candidate(position, document_id) for position, document_id in positions if position > after)


def _from_index(project: Project, query: DraftsQuery) -> Iterable[Candidate]:
    items = indexes.created_after(
        project.name,
        query.after.position if query.after else None,
        expected=FILTERED_KEYS if query.system_name else MOST_RESULTS + 1,
    )
    return (Candidate(item.created_key, item.document_id, _wants(query, item.system_name)) for item in items)
