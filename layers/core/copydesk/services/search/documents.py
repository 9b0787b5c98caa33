"""Searching publications and drafts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from copydesk.domain.documents.document import Body, Document
from copydesk.domain.documents.reading import Viewer
from copydesk.domain.json_values import JsonObject
from copydesk.domain.search import entries
from copydesk.domain.search.entries import Role
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.queries import DEFAULT_FIELDS, SearchQuery
from copydesk.domain.search.searches import Hit
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project
from copydesk.services.search import pages
from copydesk.services.search.highlights import highlight
from copydesk.services.search.pages import Candidate, Results
from copydesk.storage.documents import heads, revisions


def search(project: Project, role: Role, query: SearchQuery) -> Results:
    plan = plan_for(project.config)
    asked = query.as_search(role, plan.draft_keys if role is Role.DRAFT else plan.publication_keys)
    start = query.place(asked.sort)
    viewer = reading.viewer(project, query.model_copy(update={"fields": query.fields or DEFAULT_FIELDS}))
    whole = replace(viewer, options=query.model_copy(update={"fields": []}))
    only_ids = "id" in query.fields

    def show(document: Document, body: Body) -> JsonObject:
        if only_ids:
            result: JsonObject = {"documentId": document.id, "projectId": project.id}
        else:
            result = viewer.draft(document, body) if role is Role.DRAFT else viewer.publication(document, body)
        if query.highlight:
            result["highlight"] = highlight(entries.document_entry(whole, document, body, [role]), asked.words)
        return result

    needs_bodies = not only_ids or query.highlight
    hits = DocumentHits(project, role, whole, show, needs_bodies, reads_components=asked.words is not None)
    return pages.page(project, asked, start, query.limit, hits.load, hits.doubt)


@dataclass(frozen=True)
class DocumentHits:
    project: Project
    role: Role
    # With the request's component conditions, and all fields.
    viewer: Viewer
    show: Callable[[Document, Body], JsonObject]
    # If not, `show` may be given an empty body.
    needs_bodies: bool
    # Whether a match may come from a component, which its conditions could hide from this request.
    reads_components: bool

    def doubt(self, hits: Sequence[Hit]) -> list[Hit]:
        documents = heads.get_many(self.project.name, (int(hit.subject.id) for hit in hits))
        return [hit for hit in hits if not self._is_sure(hit, documents.get(int(hit.subject.id)))]

    def load(self, hits: Sequence[Hit]) -> Iterator[Candidate]:
        documents = heads.get_many(self.project.name, (int(hit.subject.id) for hit in hits))
        listed = [
            (hit, document, version, self._is_sure(hit, document))
            for hit in hits
            if (document := documents.get(int(hit.subject.id)))
            for version, roles in entries.roles_by_body(document).items()
            if self.role in roles
        ]
        bodies = revisions.bodies((one, version) for _, one, version, sure in listed if self.needs_bodies or not sure)
        for hit, document, _, sure in listed:
            body = next(bodies) if self.needs_bodies or not sure else Body()
            if body is None:
                continue
            current = None if sure else entries.document_entry(self.viewer, document, body, [self.role])
            yield Candidate(hit, self.show(document, body), current)

    def _is_sure(self, hit: Hit, document: Document | None) -> bool:
        state = hit.state if self.reads_components else hit.state.removesuffix(entries.CONDITIONAL)
        return document is not None and state == entries.state_of(document)
