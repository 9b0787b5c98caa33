"""Searching the newest version of each text, HTML or XML file."""

from collections.abc import Iterator, Sequence

from copydesk.domain.errors import NotFound
from copydesk.domain.files.pages import Window
from copydesk.domain.json_values import JsonObject
from copydesk.domain.paging import MOST_RESULTS
from copydesk.domain.search import entries, keys
from copydesk.domain.search.entries import Role
from copydesk.domain.search.filters import AllOf, Term
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.searches import Hit, Search
from copydesk.domain.search.sorting import BEST_FIRST, Place, SortField
from copydesk.domain.search.words import Words
from copydesk.services.files import finding
from copydesk.services.projects.projects import Project
from copydesk.services.search import pages, requests
from copydesk.services.search.current_entries import file_passages
from copydesk.services.search.highlights import highlight
from copydesk.services.search.pages import Candidate
from copydesk.storage.documents import heads
from copydesk.storage.files import file_items, types


def search(project: Project, text: str, type_name: str | None, window: Window) -> JsonObject:
    """The best match first."""
    words = Words.parse(text)
    parts = [Term(keys.ROLE, (Role.FILE,))]
    if type_name:
        parts.append(Term(keys.FILE_TYPE, (float(types.get(project.name).named(type_name).id),)))
    by_number = SortField(keys.FILE_NUMBER)
    asked = Search(AllOf(tuple(parts)), (BEST_FIRST, by_number) if words else (by_number,), words)

    def load(hits: Sequence[Hit]) -> Iterator[Candidate]:
        by_file = {int(hit.subject.id): hit for hit in hits}
        files = file_items.get_many(project.name, by_file)
        documents = heads.get_many(project.name, (file.document_id for file in files))
        for version, passages in file_passages(project.name, [one for one in files if one.document_id in documents]):
            file, hit = version.file, by_file[version.file.number]
            entry = entries.file_entry(plan_for(project.config), file, passages)
            result = {
                "documentId": file.document_uuid,
                "externalId": documents[file.document_id].external_id,
                "fileId": file.uuid,
                "versionId": version.uuid,
                "highlight": highlight(entry, words),
            }
            yield Candidate(hit, result, None if entry.state == hit.state else entry)

    def doubt(hits: Sequence[Hit]) -> list[Hit]:
        files = file_items.get_many(project.name, (int(hit.subject.id) for hit in hits))
        documents = heads.get_many(project.name, (file.document_id for file in files))
        states = {entries.state_of(file) for file in files if file.document_id in documents}
        return [hit for hit in hits if hit.state not in states]

    found = pages.page(project, asked, Place(skip=window.offset), min(window.limit, MOST_RESULTS) or 1, load, doubt)
    items = found.results[: window.limit]
    # A page that was cut short says so, so that a client that steps by its limit skips nothing.
    limit = len(items) if found.cursor else window.limit
    return {"items": items, "total": found.total, "page": {"limit": limit, "offset": window.offset}}


def reindex(project: Project, external_id: str, system_name: str | None, type_name: str) -> None:
    document = finding.document_named(project.name, finding.Name(external_id, system_name))
    file = finding.file_of_type(document, types.get(project.name).named(type_name).id)
    if file is None:
        raise NotFound(f"No {type_name} file found for externalId: {external_id}")
    requests.reindex_file(project.name, file.number)


def reindex_type(project: Project, type_name: str) -> None:
    """Files are listed only by document, so finding one type's is as much work as building everything."""
    types.get(project.name).named(type_name)
    requests.rebuild(project.name)
