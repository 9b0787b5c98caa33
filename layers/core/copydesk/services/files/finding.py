"""Finding documents, files and versions by the names that clients have for them."""

from dataclasses import dataclass, replace
from uuid import UUID

from copydesk import clock
from copydesk.domain import limits
from copydesk.domain.documents.document import Document
from copydesk.domain.errors import Conflict, NotFound, shorten
from copydesk.domain.files import filenames
from copydesk.domain.files.records import File, Version, number_in, version_number_in
from copydesk.storage.documents import heads, identities
from copydesk.storage.documents.identities import Identity
from copydesk.storage.files import aliases, file_items, version_items


@dataclass(frozen=True)
class Name:
    """A document's external id and, if several have it, its system. The system "" is that of one not yet imported."""

    external_id: str
    system_name: str | None = None

    def pick(self, owners: identities.Owners, *, to_create: bool = False) -> int | None:
        """A caller that would create the document takes the one that the system's import has yet to adopt."""
        if self.system_name is not None:
            return owners.get(self.system_name) or (owners.get("") if to_create else None)
        if len(owners) > 1:
            systems = ", ".join(f'"{system}"' for system in sorted(owners))
            raise Conflict(
                f"Several documents have the externalId {self.external_id}, from the systems {systems}: "
                "pick one with ?systemName=, or with `copydesk upload --system`"
            )
        return next(iter(owners.values()), None)

    def not_found(self) -> NotFound:
        return NotFound(f"No document found for externalId: {shorten(self.external_id, limits.EXTERNAL_ID_BYTES)}")


class HeadMissing(NotFound):
    """An external id names a document that is not there, as it can in a table that was restored."""

    def __init__(self, name: Name, document_id: int) -> None:
        super().__init__(
            f"The document with the externalId {name.external_id} is damaged: its head is missing. "
            "Delete it with DELETE /task/delete/documents/{externalId}"
        )
        self.document_id = document_id


def identity_of(project: str, external_id: str) -> Identity:
    """Takes any text: what is too long for a key names no document."""
    fits = len(external_id.encode()) <= limits.EXTERNAL_ID_BYTES
    return identities.read(project, external_id) if fits else Identity(project, external_id)


def owners_of(project: str, external_id: str) -> identities.Owners:
    return identity_of(project, external_id).owners


def as_spelled(project: str, name: Name) -> Name:
    """The name as an existing document encodes its accents. If there is none, as a new one should."""
    spellings = filenames.spellings(name.external_id)
    if len(spellings) == 1:
        return name
    candidates = (replace(name, external_id=one) for one in spellings)
    in_use = (one for one in candidates if one.pick(owners_of(project, one.external_id), to_create=True))
    return next(in_use, replace(name, external_id=filenames.composed(name.external_id)))


def document_named(project: str, name: Name) -> Document:
    tries = clock.Tries("find this document")
    while tries.another():
        identity = identity_of(project, name.external_id)
        document_id = name.pick(identity.owners)
        if document_id is None:
            raise name.not_found()
        document = heads.get(project, document_id)
        if document and document.external_id == name.external_id:
            return document
        check_moved_on(identity, name, document_id)


def check_moved_on(identity: Identity, name: Name, document_id: int) -> None:
    """For an identity whose document wasn't found. That is damage, unless a rename or a deletion came in between."""
    if identities.read(identity.project, identity.external_id) == identity:
        raise HeadMissing(name, document_id)


def document(project: str, uuid: UUID) -> Document:
    if found := aliases.find_document(project, uuid)[0]:
        return found
    raise NotFound(f"No document with id: {uuid}")


def file(project: str, uuid: UUID) -> File:
    if found := aliases.find_file(project, uuid)[0]:
        return found
    raise NotFound(f"No file with id: {uuid}")


def version(project: str, uuid: UUID) -> Version:
    found = version_items.get(project, number_in(uuid), version_number_in(uuid))
    if found and found.uuid == str(uuid):
        return found
    raise NotFound(f"No version with id: {uuid}")


def file_of_type(owner: Document, type_id: int) -> File | None:
    number = file_items.get_slots(owner.project, owner.id).get(type_id)
    files = file_items.get_many(owner.project, [] if number is None else [number])
    return next((one for one in files if (one.document_id, one.type_id) == (owner.id, type_id)), None)
