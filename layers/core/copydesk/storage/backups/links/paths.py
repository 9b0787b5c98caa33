"""The links from a document to the claims of its paths. A claim may list a document that is gone."""

from collections.abc import Iterator
from dataclasses import replace

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing import claims
from copydesk.domain.documents.routing.paths import NO_PATHS
from copydesk.domain.errors import shorten
from copydesk.storage.backups.links.problems import Problem, Repair
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.documents import heads
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.documents.path_claims import PathItem
from copydesk.storage.documents.path_writes import PathWrites
from copydesk.storage.transactions import Write


def claimed(document: Document, copy: ProjectCopy) -> Iterator[Problem]:
    own, live = heads.partition(document.project, document.id), claims.live_path(document)
    keys = {path: PathItem.key(document.project, path) for path in claims.claimed_by(document)}
    listed: dict[str, list[int]] = {path: item.documents if (item := copy[key]) else [] for path, key in keys.items()}
    for other in listed[live] if live else ():
        head = copy[HeadItem.key(document.project, other)]
        if live and other != document.id and head and claims.live_path(head.document()) == live:
            # Which of the two should stay is for their owner to say.
            description = f'Documents {document.id} and {other} are both public at "{shorten(live)}"'
            yield Problem(description, (own, head.pk, keys[live].pk))
            return
    lost = [
        path
        for path, ids in listed.items()
        if document.id not in ids and (path == live or len(ids) < claims.MOST_CLAIMANTS)
    ]
    if lost:
        yield Problem(
            f'Document {document.id} is not found by its path "{shorten(lost[0])}"',
            (own, *(keys[path].pk for path in lost)),
            Repair("add the entry", lambda: _claiming(document)),
        )


def _claiming(document: Document) -> list[Write]:
    without_paths = replace(document, paths=NO_PATHS)
    return [*PathWrites(document.project).of(without_paths, document), heads.check_exists(document)]
