"""The writes that keep paths' claims in step with heads. They follow from the head before and after a change."""

from collections.abc import Iterable

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing import claims
from copydesk.domain.documents.routing.claims import Claimant
from copydesk.domain.errors import shorten
from copydesk.storage.documents import heads, path_claims
from copydesk.storage.documents.path_claims import Claim
from copydesk.storage.transactions import Write

# Enough for all the paths that one change can claim. A claim that still lists a document which gave it up does no harm.
_ROOM = 64


class MustWait(Exception):
    """A change concerns a path that an earlier one does too. It can be planned once that is committed."""


class PathWrites:
    """For changes that may be committed together. A document whose path holds its id needs no read and no write."""

    def __init__(self, project: str) -> None:
        self._project = project
        self._claims: dict[str, Claim] = {}
        self._concerned: set[str] = set()
        # About the last change.
        self.warnings: list[str] = []

    def read_ahead(self, paths: Iterable[str]) -> None:
        """Saves a round trip for each change that claims one of them."""
        self._claims |= path_claims.get_many(self._project, (path for path in paths if path not in self._claims))

    def of(self, before: Document, after: Document | None, room: int = _ROOM) -> list[Write]:
        """`after` is None for a removal. Raises `PathTaken` if another page is public where this one is to be."""
        self.warnings = []
        paths = self._to_write(before, after)[:room]
        if not self._concerned.isdisjoint(paths):
            raise MustWait
        self.read_ahead(paths)
        writes = {}
        for path, claimants in self._claimants(paths).items() if paths else ():
            changed = Claimant.of(after or before, path)
            listed = [one for one in claimants if not one.is_same_document(changed)]
            if path in claims.claimed_by(after):
                if listed and after and path in after.paths.former and not changed.is_live:
                    self.warnings.append(f'formerPaths: "{shorten(path)}" is already a path of {listed[0]}')
                listed = claims.joined(path, changed, listed)
            if listed != claimants or changed.is_live:
                writes[path] = self._write(self._claims[path], listed, after or before, is_removal=after is None)
        # A page that is taken down frees its path without a write.
        self._concerned.update(writes, filter(None, [claims.live_path(before)]))
        return list(writes.values())

    def _to_write(self, before: Document, after: Document | None) -> list[str]:
        return [*claims.newly_claimed(before, after), *claims.given_up(before, after)]

    def _claimants(self, paths: list[str]) -> dict[str, list[Claimant]]:
        """The heads are read after the claims. So if one goes public meanwhile, the claim's condition fails."""
        documents = heads.get_many(self._project, {one for path in paths for one in self._claims[path].document_ids})
        return {
            path: [
                Claimant.of(documents[one], path)
                for one in self._claims[path].document_ids
                if path in claims.claimed_by(documents.get(one))
            ]
            for path in paths
        }

    def _write(self, claim: Claim, claimants: list[Claimant], writer: Document, *, is_removal: bool) -> Write:
        if is_removal and not claimants:
            return path_claims.delete(claim)
        return path_claims.replace(claim, [one.id for one in claimants], writer)
