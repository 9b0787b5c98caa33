"""Resolving a path. It reads only by key, so it sees every publish, and a large project costs it nothing more."""

from collections.abc import Iterator
from functools import partial

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing import claims, resolving
from copydesk.domain.documents.routing.resolving import AskedPath, Resolution
from copydesk.domain.documents.routing.rules import routing_of
from copydesk.services.projects.tokens import Caller
from copydesk.storage.documents import deleted_paths, heads, path_claims
from copydesk.storage.prefetch import Prefetch


def prefetch_path(project: str, path: str) -> Iterator[Prefetch]:
    """What to read along with the token. For the usual article, that is all that it takes."""
    asked = AskedPath.of(path)
    yield from (path_claims.prefetch(project, spelling) for spelling in asked.spellings)
    yield from (heads.prefetch(project, number) for number in asked.numbers[:1])


def resolve(caller: Caller, path: str) -> Resolution:
    project, asked = caller.project.name, AskedPath.of(path)
    known = {number: heads.from_prefetched(caller.prefetched, project, number) for number in asked.numbers[:1]}

    def documents(ids: list[int]) -> list[Document]:
        if unread := [one for one in ids if one not in known]:
            known.update(dict.fromkeys(unread) | heads.get_many(project, unread))
        return [document for one in ids if (document := known[one])]

    def claimant(spelling: str) -> Document | None:
        claim = path_claims.from_prefetched(caller.prefetched, project, spelling)
        return claims.leading(spelling, documents(claim.document_ids))

    patterns = routing_of(caller.project.config).with_ids
    return resolving.resolve(asked, patterns, documents, claimant, partial(deleted_paths.first_document_id, project))
