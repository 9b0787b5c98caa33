"""A dry run's changes. They are kept apart, under its job, so that later entries still see what earlier ones did."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from copydesk import clock
from copydesk.domain.documents.document import Body, Change, Document
from copydesk.domain.imports.entries import Entry
from copydesk.domain.instants import plus_seconds, to_datetime
from copydesk.storage import blobs, table
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.imports.document_stores import DocumentStore
from copydesk.storage.imports.dry_run_paths import DryRunPathWrites
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Key
from copydesk.storage.transactions import Write

# As long as a job's entries are kept.
_KEPT_SECONDS = 15 * 24 * 3600


class DryRunItem(blobs.BlobItem):
    """A document as a dry run would have left it, or a custom id that it would have taken."""

    KIND = "rehearsal"


class DryRunStore(DocumentStore):
    def __init__(self, job: JobItem, entries: Sequence[Entry], id_floor: int) -> None:
        super().__init__(job, entries, id_floor)
        self._expires = int(to_datetime(plus_seconds(clock.now(), _KEPT_SECONDS)).timestamp())
        self.paths = DryRunPathWrites(job, self._expires)
        keys = {entry.id: self._key("external", entry.id) for entry in entries}
        custom = {wanted: self._key("id", wanted) for entry in entries if (wanted := entry.document_id)}
        found = table.get_many([*keys.values(), *custom.values()])
        self._taken_ids = {wanted for wanted, key in custom.items() if key in found}
        self._changed_earlier = {name: item for name, key in keys.items() if (item := found[key])}
        for name, item in self._changed_earlier.items():
            self.documents[name] = HeadItem.from_raw(blobs.unpack(item)["head"]).document()

    def read_bodies(self, documents: Iterable[Document]) -> None:
        super().read_bodies(one for one in documents if one.external_id not in self._changed_earlier)

    def body(self, document: Document) -> Body:
        item = self._changed_earlier.get(document.external_id)
        return Body(**blobs.unpack(item)["body"]) if item else super().body(document)

    def put(self, change: Change, custom_id: int | None) -> tuple[Document, list[Write]]:
        document = replace(change.document, id=change.document.id or custom_id or 0, stamp=change.document.stamp + 1)
        writes = self.paths.of(change.before, document)
        state = {"head": HeadItem.of(document).to_raw(), "body": (change.body or self.body(change.before)).as_json()}
        stored = blobs.pack(state, f"batches/{self._job.project}/{self._job.job_id}")
        writes.append(table.put(self._key("external", document.external_id).new(expires=self._expires, **stored)))
        if custom_id and not change.document.stamp:
            writes.append(table.put(self._key("id", custom_id).new(expires=self._expires), table.ABSENT))
        return document, writes

    def _is_free(self, document_id: int, external_id: str) -> bool:
        return document_id not in self._taken_ids and super()._is_free(document_id, external_id)

    def _key(self, kind: str, name: str | int) -> Key[DryRunItem]:
        return Key(DryRunItem, f"{self._job.pk}#rehearsal#{kind}#{name}", "rehearsal")
