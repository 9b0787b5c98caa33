"""Where a run of entries finds its documents, and puts them back."""

from collections.abc import Iterable, Sequence

from botocore.exceptions import ClientError

from copydesk.domain.documents.document import Body, Change, Document
from copydesk.domain.errors import Invalid, Malformed
from copydesk.domain.imports.entries import Entry
from copydesk.domain.quick_replace import replace
from copydesk.storage import aws, blobs, ids, table
from copydesk.storage.documents import heads, identities, reserved_ids, revisions
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.documents.path_writes import PathWrites
from copydesk.storage.documents.reserved_ids import ReservedIdItem
from copydesk.storage.documents.revisions import RevisionItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.reservations import Reservations
from copydesk.storage.transactions import Write


class Outdated(Exception):
    """A document changed between two reads that have to agree."""


class Damaged(Invalid):
    """Part of a stored document is missing, as it can be in a table that was restored."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"The stored document is damaged: {what} is missing. "
            "Delete it with DELETE /task/delete/documents/{externalId}, then import it again"
        )


class DocumentStore:
    """Reads the entries' documents in two round trips. No two entries may be for the same document."""

    def __init__(self, job: JobItem, entries: Sequence[Entry], id_floor: int) -> None:
        self._job, self._id_floor = job, id_floor
        self._identities = identities.read_many(job.project, (entry.id for entry in entries))
        self.reservations = Reservations(job, id_floor, self._identities)
        self.paths = PathWrites(job.project)
        known = {name: one for name, identity in self._identities.items() if (one := identity.id_for(job.system_name))}
        wanted = [*known.values(), *(entry.document_id for entry in entries if entry.document_id)]
        self._heads = table.get_many(HeadItem.key(job.project, one) for one in wanted)
        self._revisions = table.Found()

        # By external id.
        self.documents: dict[str, Document] = {}
        self._headless: set[str] = set()
        for name, document_id in known.items():
            head = self._heads[HeadItem.key(job.project, document_id)]
            if document_id not in self._identities[name].owners.values():
                continue
            if head and head.external_id == name and head.system_name in {None, job.system_name}:
                self.documents[name] = head.document()
            elif identities.read(job.project, name) == self._identities[name]:
                self._headless.add(name)
            else:
                raise Outdated

    def check_new(self, entry: Entry) -> None:
        """Raises `Invalid` if no document can be made for this entry."""
        if entry.id in self._headless:
            raise Damaged("its head")
        reserved = self._identities[entry.id].promised_id(self._job.system_name)
        if reserved and entry.document_id not in {None, reserved}:
            cause = f"References to this external id already use the id {reserved}: leave documentId out"
            raise Malformed({"documentId": cause})
        if reserved and not self._is_free(reserved, entry.id):
            # Its files may just have made the document.
            if identities.read(self._job.project, entry.id) != self._identities[entry.id]:
                raise Outdated
            raise Invalid(f"The id {reserved}, which is reserved for this document, is taken")
        if entry.document_id and not self._is_free(entry.document_id, entry.id):
            raise Malformed({"documentId": f"The id {entry.document_id} is taken"})

    def read_bodies(self, documents: Iterable[Document]) -> None:
        """One round trip for the drafts that `body` will be asked for."""
        self._revisions = table.get_many(RevisionItem.key(one, one.body_version) for one in documents)

    def body(self, document: Document) -> Body:
        try:
            if item := self._revisions[RevisionItem.key(document, document.body_version)]:
                return Body(**blobs.unpack(item))
        except ClientError as error:
            if aws.error_code(error) != "NoSuchKey":
                raise
        if heads.get(document.project, document.id) != document:
            raise Outdated
        raise Damaged(f"the body of version {document.body_version}")

    def put(self, change: Change, custom_id: int | None) -> tuple[Document, list[Write]]:
        """The document with its id, and the writes that store it. Raises what `PathWrites.of` does."""
        document = change.document
        if not document.stamp:
            document_id = custom_id or self._new_id(document.external_id)
            document = replace(document, id=document_id, uuid=ids.new_uuid(document_id))
        writes = [*self.paths.of(change.before, document), *revisions.writes(replace(change, document=document))]
        identity = self._identities[document.external_id]
        if document.system_name not in identity.owners:
            claimed = self._identities[document.external_id] = identity.with_owner(document.system_name, document.id)
            writes.append(identities.write(identity, claimed))
        return document, writes

    def _new_id(self, external_id: str) -> int:
        identity, system_name = self._identities[external_id], self._job.system_name
        if promised := identity.promised_id(system_name):
            return promised
        former = identity.former.get(system_name)
        return former if former and self._is_free(former, external_id) else ids.new_document_id(self._id_floor)

    def _is_free(self, document_id: int, external_id: str) -> bool:
        return reserved_ids.is_free_for(external_id, ReservedIdItem.key(self._job.project, document_id), self._heads)
