"""Where a run of entries finds its documents, and puts them back: the table itself, or a dry run's own items."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from copydesk.domain.documents.document import Body, Change, Document
from copydesk.domain.imports.entries import Entry
from copydesk.domain.instants import plus_seconds, to_datetime
from copydesk.storage import blobs, ids, table
from copydesk.storage.documents import identities, revisions
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.items import Key
from copydesk.storage.transactions import Write

# As long as a job's entries are kept.
_DRY_RUN_SECONDS = 15 * 24 * 3600


class Outdated(Exception):
    """A document changed between two reads that have to agree."""


class DocumentStore:
    """Reads all that the entries need in two round trips. No two of them may be for the same document."""

    def __init__(self, job: JobItem, entries: Sequence[Entry], id_floor: int) -> None:
        self._job, self._id_floor = job, id_floor
        self._owners = identities.get_many(job.project, (entry.id for entry in entries))
        known = {name: owners.get(job.system_name) or owners.get("") for name, owners in self._owners.items()}
        keys = {name: HeadItem.key(job.project, document_id) for name, document_id in known.items() if document_id}
        custom = {wanted: HeadItem.key(job.project, wanted) for entry in entries if (wanted := entry.document_id)}
        found = table.get_many([*keys.values(), *custom.values()])

        self.taken_ids = {wanted for wanted, key in custom.items() if key in found}
        # By external id.
        self.documents: dict[str, Document] = {}
        for name, key in keys.items():
            head = found[key]
            if head is None or head.external_id != name or head.system_name not in {None, job.system_name}:
                raise Outdated
            self.documents[name] = head.document()

    def bodies(self, documents: Sequence[Document]) -> Iterator[Body | None]:
        return revisions.bodies((document, document.body_version) for document in documents)

    def put(self, change: Change, body: Body, custom_id: int | None) -> tuple[Document, list[Write]]:
        """The document with its id, and the writes that store it."""
        document = change.document
        if not document.stamp:
            document_id = custom_id or ids.new_document_id(self._id_floor)
            document = replace(document, id=document_id, uuid=ids.new_uuid(document_id))
        writes = revisions.writes(replace(change, document=document))
        owners = self._owners[document.external_id]
        if document.system_name not in owners:
            others = {system: owner for system, owner in owners.items() if owner != document.id}
            adopted = {**others, document.system_name: document.id}
            writes.append(identities.replace(document.project, document.external_id, owners, adopted))
        return document, writes


class DryRunItem(blobs.BlobItem):
    """A document as a dry run would have left it, or a custom id that it would have taken."""

    KIND = "rehearsal"


class DryRunStore(DocumentStore):
    """Keeps a dry run's changes apart, under its job, so that later entries still see what earlier ones did."""

    def __init__(self, job: JobItem, entries: Sequence[Entry], id_floor: int) -> None:
        super().__init__(job, entries, id_floor)
        keys = {entry.id: self._key("external", entry.id) for entry in entries}
        custom = {wanted: self._key("id", wanted) for entry in entries if (wanted := entry.document_id)}
        found = table.get_many([*keys.values(), *custom.values()])
        self.taken_ids |= {wanted for wanted, key in custom.items() if key in found}
        self._changed_earlier = {name: item for name, key in keys.items() if (item := found[key])}
        for name, item in self._changed_earlier.items():
            self.documents[name] = HeadItem.from_raw(blobs.unpack(item)["head"]).document()

    def bodies(self, documents: Sequence[Document]) -> Iterator[Body | None]:
        stored = super().bodies([one for one in documents if one.external_id not in self._changed_earlier])
        for document in documents:
            item = self._changed_earlier.get(document.external_id)
            yield Body(**blobs.unpack(item)["body"]) if item else next(stored)

    def put(self, change: Change, body: Body, custom_id: int | None) -> tuple[Document, list[Write]]:
        document = replace(change.document, id=change.document.id or custom_id or 0, stamp=change.document.stamp + 1)
        expires = int(to_datetime(plus_seconds(change.at, _DRY_RUN_SECONDS)).timestamp())
        state = {"head": HeadItem.of(document).to_raw(), "body": body.as_json()}
        stored = blobs.pack(state, f"batches/{self._job.project}/{self._job.job_id}")
        writes = [table.put(self._key("external", document.external_id).new(expires=expires, **stored))]
        if custom_id and not change.document.stamp:
            writes.append(table.put(self._key("id", custom_id).new(expires=expires), table.ABSENT))
        return document, writes

    def _key(self, kind: str, name: str | int) -> Key[DryRunItem]:
        return Key(DryRunItem, f"{self._job.pk}#rehearsal#{kind}#{name}", "rehearsal")
