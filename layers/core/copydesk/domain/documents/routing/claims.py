"""Who has a path that holds no id.

Such a path has a claim: the list of the documents that it may lead to. A document on the list counts only while its
own head still names the path, so one that was deleted or put back blocks nobody, and the next in line takes over.
"""

from collections.abc import Iterable
from typing import NamedTuple

from copydesk.domain import limits
from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing.paths import plain_path
from copydesk.domain.errors import Invalid, shorten

# Keeps a claim small when a faulty export gives every entry the same path.
MOST_CLAIMANTS = 10


class PathTaken(Invalid):
    pass


class Claimant(NamedTuple):
    # In a dry run, a new document has the id 0.
    id: int
    external_id: str
    # Whether it is public at this very path. At most one document is.
    is_live: bool

    @classmethod
    def of(cls, document: Document, path: str) -> "Claimant":
        return cls(document.id, document.external_id, live_path(document) == path)

    def is_same_document(self, other: "Claimant") -> bool:
        return (self.id or self.external_id) == (other.id or other.external_id)

    def __str__(self) -> str:
        external = f'external id "{shorten(self.external_id)}"'
        return f"document {self.id} ({external})" if self.id else f"the document with the {external}"


def live_path(document: Document | None) -> str | None:
    return document.paths.current_without_id if document and document.publication else None


def claimed_by(document: Document | None) -> list[str]:
    return document.paths.claimed if document else []


def once_public(document: Document) -> list[str]:
    """Its paths in their plain form, the current one first. None, if readers never saw it."""
    paths = document.paths
    current = [plain_path(paths.current_for(document.id))] if paths.current else []
    named = dict.fromkeys([*current, *paths.claimed]) if paths.has_been_public else {}
    return [path for path in named if len(path.encode()) <= limits.PATH_BYTES]


def newly_claimed(before: Document | None, after: Document | None) -> list[str]:
    """A page that becomes public claims its path anew, as another may have taken it meanwhile."""
    had = set(claimed_by(before))
    if live_path(after) != live_path(before):
        had -= {live_path(after)}
    return [path for path in claimed_by(after) if path not in had]


def given_up(before: Document | None, after: Document | None) -> list[str]:
    kept = claimed_by(after)
    return [path for path in claimed_by(before) if path not in kept]


def joined(path: str, newcomer: Claimant, others: list[Claimant]) -> list[Claimant]:
    """A public page goes first, and any other document last."""
    if not newcomer.is_live:
        return [*others, newcomer][:MOST_CLAIMANTS]
    for other in others:
        if other.is_live:
            raise PathTaken(f'The path "{shorten(path)}" is taken by {other}: choose another slug, or unpublish that')
    return [newcomer, *others][:MOST_CLAIMANTS]


def leading(path: str, documents: Iterable[Document]) -> Document | None:
    """The one that the path leads to: a page that is or was last there, or else the first that is public."""
    known = [one for one in documents if one.paths.has_been_public and path in one.paths.claimed]
    return min(known, key=lambda one: (one.paths.current_without_id != path, not one.publication), default=None)
