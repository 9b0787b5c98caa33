"""Reading one document."""

import re
from collections.abc import Iterable

from copydesk import clock
from copydesk.domain.documents.document import Document
from copydesk.domain.documents.reading import ReadOptions, Viewer
from copydesk.domain.errors import DocumentNotFound
from copydesk.domain.json_values import JsonObject
from copydesk.services.projects.projects import Project
from copydesk.services.projects.tokens import Caller
from copydesk.storage.documents import heads, revisions
from copydesk.storage.prefetch import Prefetch

_DOCUMENT_ID = re.compile(r"[1-9][0-9]{0,14}")


def prefetch_document(project: str, document_id: str) -> Iterable[Prefetch]:
    """What to read along with the token. Nothing, if the text can't be an id."""
    return [heads.prefetch(project, int(document_id))] if _DOCUMENT_ID.fullmatch(document_id) else []


def named_document(caller: Caller, document_id: str) -> Document:
    """The document that was read along with the caller's token."""
    if _DOCUMENT_ID.fullmatch(document_id):
        document = heads.from_prefetched(caller.prefetched, caller.project.name, int(document_id))
        if document and document.version:
            return document
    raise DocumentNotFound


def viewer(project: Project, options: ReadOptions, *, is_alone: bool = False) -> Viewer:
    return Viewer(
        project.id,
        project.config,
        clock.now(),
        options,
        lambda ids: heads.get_many(project.name, ids).values(),
        is_alone,
    )


def latest_draft(project: Project, document: Document, options: ReadOptions) -> JsonObject:
    return viewer(project, options, is_alone=True).draft(document, revisions.body(document, document.body_version))
