"""A document's past: one revision for each of its versions."""

import re
from dataclasses import replace

from copydesk.domain.documents.document import Document, revision_id, version_of_revision
from copydesk.domain.documents.queries import RevisionsQuery
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.documents.routing.paths import NO_PATHS
from copydesk.domain.errors import Malformed, NotFound
from copydesk.domain.json_values import JsonObject
from copydesk.domain.paging import Cursor, Page
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import revisions

_REVISION_ID = re.compile(r"[1-9][0-9]{0,24}")


def history(document: Document, query: RevisionsQuery) -> Page:
    """Newest first."""
    if query.after and not query.after.position.isdigit():
        raise Malformed({"after": "This is another list's cursor"})
    newest = min(document.version, int(query.after.position) - 1) if query.after else document.version
    if newest < 1:
        return Page([])
    items = revisions.newest_first(document, newest, query.limit)
    results = [
        {
            "revisionId": revision_id(document.id, item.version),
            "version": item.version,
            "createdAt": item.created_at,
            "actor": item.actor.as_json(),
        }
        for item in items
    ]
    return Page(results, Cursor(str(items[-1].version)) if items and items[-1].version > 1 else None)


def revision(project: Project, document: Document, revision_text: str, options: ReadOptions) -> JsonObject:
    version = version_of_revision(document.id, int(revision_text)) if _REVISION_ID.fullmatch(revision_text) else None
    item = revisions.get(document, version) if version and version <= document.version else None
    if item is None:
        raise NotFound("Revision Not Found")
    # The head has only the paths of the latest publication.
    has_paths = item.version >= (document.publication or document).version
    then = replace(
        document, version=item.version, updated_at=item.created_at, paths=document.paths if has_paths else NO_PATHS
    )
    return reading.viewer(project, options, is_alone=True).draft(then, revisions.body_of(document, item))
