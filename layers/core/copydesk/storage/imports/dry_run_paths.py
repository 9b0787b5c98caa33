"""A dry run's own claims of paths, so that it reports two of its entries that want the same one."""

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.routing import claims
from copydesk.domain.documents.routing.claims import Claimant
from copydesk.storage import table
from copydesk.storage.documents.path_claims import Claim, PathItem
from copydesk.storage.documents.path_writes import PathWrites
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Key
from copydesk.storage.transactions import Write


class DryRunPathWrites(PathWrites):
    """Its items hold whole claimants in place of ids, as the dry run's documents have no heads to look up."""

    def __init__(self, job: JobItem, expires: int) -> None:
        super().__init__(job.project)
        self._job, self._expires = job, expires
        self._found = table.Found()

    def _to_write(self, before: Document, after: Document | None) -> list[str]:
        paths = super()._to_write(before, after)
        left = claims.live_path(before)
        return [*paths, left] if left and left != claims.live_path(after) and left not in paths else paths

    def _claimants(self, paths: list[str]) -> dict[str, list[Claimant]]:
        self._found = table.get_many(map(self._key, paths))
        own = {
            path: [Claimant(*one) for one in item.documents] for path in paths if (item := self._found[self._key(path)])
        }
        return own | super()._claimants([path for path in paths if path not in own])

    def _write(self, claim: Claim, claimants: list[Claimant], writer: Document, *, is_removal: bool) -> Write:
        key = self._key(claim.path)
        read = self._found[key]
        item = key.new(documents=claimants, written_with=f"{writer.id}:{writer.stamp}", expires=self._expires)
        return table.put(item, PathItem.documents == read.documents if read else table.ABSENT)

    def _key(self, path: str) -> Key[PathItem]:
        return Key(PathItem, f"{self._job.pk}#rehearsal#path#{path}", "path")
