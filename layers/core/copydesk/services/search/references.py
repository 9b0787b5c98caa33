"""What refers to a document or a media entry."""

from collections.abc import Iterator, Sequence

from copydesk.domain.documents.document import Body, Document
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.references import references_of_media
from copydesk.domain.search import entries, keys
from copydesk.domain.search.entries import Role
from copydesk.domain.search.filters import AllOf, Term
from copydesk.domain.search.keys import SearchKey
from copydesk.domain.search.queries import Paging
from copydesk.domain.search.searches import Hit, Search
from copydesk.domain.search.sorting import SortField
from copydesk.domain.search.subjects import Subject
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project
from copydesk.services.search import pages
from copydesk.services.search.documents import DocumentHits
from copydesk.services.search.pages import Candidate, Results
from copydesk.storage.media import entries as media_entries


def documents_referring_to(project: Project, target: Subject, role: Role, paging: Paging) -> Results:
    """The target needn't exist. If that made a difference, the answer would give away which drafts do."""
    viewer = reading.viewer(project, ReadOptions())

    def show(document: Document, body: Body) -> JsonObject:
        return {"id": document.id, "references": _to(target, viewer.draft_of_any_size(document, body)["references"])}

    asked = _search(target, role, keys.DOCUMENT_ID)
    hits = DocumentHits(project, role, viewer, show, needs_bodies=True, reads_components=True)
    return pages.page(project, asked, paging.place(asked.sort), paging.limit, hits.load, hits.doubt)


def media_referring_to(project: Project, target: Subject, paging: Paging) -> Results:
    def load(hits: Sequence[Hit]) -> Iterator[Candidate]:
        found = media_entries.get_many(project.name, (hit.subject.id for hit in hits))
        for hit in hits:
            if (media := found.get(hit.subject.id)) and (references := _to(target, references_of_media(media))):
                yield Candidate(hit, {"id": media.id, "references": references})

    asked = _search(target, Role.MEDIA, keys.MEDIA_ID)
    return pages.page(project, asked, paging.place(asked.sort), paging.limit, load, doubt=list)


def _search(target: Subject, role: Role, id_key: SearchKey) -> Search:
    refers = Term(keys.REFERS_TO, (keys.keyword(str(target)),))
    return Search(AllOf((Term(keys.ROLE, (role,)), refers)), (SortField(id_key),))


def _to(target: Subject, references: list[JsonObject]) -> list[JsonObject]:
    return [reference for reference in references if entries.target_of(reference) == target]
