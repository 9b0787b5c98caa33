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
from copydesk.storage.documents import revisions
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.items import Key

_DOCUMENT_ID = re.compile(r"[1-9][0-9]{0,14}")


def head_keys(project: str, document_id: str) -> Iterable[Key[HeadItem]]:
    """What to read along with the token. Nothing, if the text can't be an id."""
    return [HeadItem.key(project, int(document_id))] if _DOCUMENT_ID.fullmatch(document_id) else []


def named_document(caller: Caller, document_id: str) -> Document:
    """The document that was read along with the caller's token."""
    for key in head_keys(caller.project.name, document_id):
        if (head := caller.found[key]) and head.version:
            return head.document()
    raise DocumentNotFound


def viewer(project: Project, options: ReadOptions) -> Viewer:
    return Viewer(project.id, project.config, clock.now(), options)


def latest_draft(project: Project, document: Document, options: ReadOptions) -> JsonObject:
    return viewer(project, options).draft(document, revisions.body(document, document.body_version))


def latest_publication(project: Project, document: Document, options: ReadOptions) -> JsonObject:
    if document.publication is None:
        raise DocumentNotFound
    return viewer(project, options).publication(document, revisions.body(document, document.publication.body_version))
