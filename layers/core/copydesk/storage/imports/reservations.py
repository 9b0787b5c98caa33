"""The ids that references by external id stand for. A target that has not come yet gets its id reserved."""

from collections.abc import Iterable

from copydesk.storage import ids, table
from copydesk.storage.documents import identities, reserved_ids
from copydesk.storage.documents.identities import Identity
from copydesk.storage.documents.reserved_ids import ReservedIdItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.transactions import Write


class Reservations:
    def __init__(self, job: JobItem, id_floor: int, known: dict[str, Identity]) -> None:
        """`known` is shared with the document store. It has each identity as the writes planned so far leave it."""
        self._job, self._id_floor, self._identities = job, id_floor, known
        # The ids that `id_of` has handed out and that nothing keeps yet.
        self._offered: dict[str, int] = {}
        self._writes: list[list[Write]] = []

    def read(self, external_ids: Iterable[str]) -> None:
        """Must come before `id_of`."""
        unread = [name for name in external_ids if name not in self._identities]
        self._identities |= identities.read_many(self._job.project, unread)

    def offer(self, external_id: str, document_id: int) -> None:
        """An entry that refers to itself means the id that it brings."""
        self._offered[external_id] = document_id

    def id_of(self, external_id: str) -> int:
        if promised := self._identities[external_id].promised_id(self._job.system_name):
            return promised
        if external_id not in self._offered:
            self._offered[external_id] = self._choose(self._identities[external_id])
        return self._offered[external_id]

    def keep(self, external_ids: Iterable[str]) -> None:
        """Plans the writes that reserve these targets' ids, once the entry that refers to them has proved sound."""
        for name in external_ids:
            identity = self._identities[name]
            if self._job.dry_run or identity.promised_id(self._job.system_name):
                continue
            document_id = self._offered[name]
            self._identities[name] = identity.with_reservation(self._job.system_name, document_id)
            writes = [identities.write(identity, self._identities[name])]
            if document_id not in identity.owners.values():
                placeholder = ReservedIdItem.key(self._job.project, document_id).new(reserved_for=name)
                writes.append(table.put(placeholder, reserved_ids.free_for(name)))
            self._writes.append(writes)

    def take_writes(self) -> list[list[Write]]:
        """For each reservation planned since the last call, the writes that must succeed together."""
        writes, self._writes, self._offered = self._writes, [], {}
        return writes

    def _choose(self, identity: Identity) -> int:
        known = identity.id_for(self._job.system_name)
        if self._job.dry_run or known in identity.owners.values():
            return known or 0
        if known:
            key = ReservedIdItem.key(self._job.project, known)
            if reserved_ids.is_free_for(identity.external_id, key, table.get_many([key])):
                return known
        return ids.new_document_id(self._id_floor)
