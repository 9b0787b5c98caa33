"""Creating and renaming documents. One that is created here has no draft until an import adopts it."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from uuid import UUID

from copydesk import clock
from copydesk.domain.documents.document import Actor, Document
from copydesk.domain.errors import Conflict, Invalid
from copydesk.services.files import finding
from copydesk.services.projects.projects import Project
from copydesk.storage import ids, transactions
from copydesk.storage.documents import heads, identities
from copydesk.storage.documents.identities import Identity
from copydesk.storage.files import aliases
from copydesk.storage.transactions import Write

# A new document takes two writes.
_GROUP_SIZE = transactions.MOST_WRITES // 2
_GROUPS_AT_ONCE = 4


def new_document(project: Project, identity: Identity, actor: Actor, system_name: str | None = None) -> Document:
    """It takes the id that references to its external id already use, if there are any."""
    document_id, now = identity.id_for_files(system_name) or ids.new_document_id(project.id_floor), clock.now()
    return Document(project.name, document_id, ids.new_uuid(document_id), identity.external_id, now, now, actor)


def creation(document: Document, identity: Identity) -> list[Write]:
    return [heads.put(document), identities.write(identity, identity.with_owner("", document.id))]


def create(project: Project, external_id: str, actor: Actor) -> Document:
    tries = clock.Tries("create this document")
    while tries.another():
        identity = identities.read(project.name, external_id)
        if identity.owners:
            raise Invalid(f"Document not created: external ID [{external_id}] already exists")
        document = new_document(project, identity, actor)
        if transactions.try_commit(*creation(document, identity)):
            return document


def put(project: Project, uuid: UUID, external_id: str, actor: Actor) -> Document:
    """Gives the document with this UUID the external id, and creates it if there is none."""
    tries = clock.Tries("change this document")
    while tries.another():
        identity = identities.read(project.name, external_id)
        before, alias = aliases.find_document(project.name, uuid)
        if before and before.external_id == external_id:
            return before
        if identity.owners:
            raise Conflict(f"External ID [{external_id}] already exists")
        if before:
            document = replace(before, external_id=external_id, actor=actor)
            if before.system_name in identity.reserved:
                raise Conflict(f"External ID [{external_id}] is reserved: other documents already refer to it")
            claim = identities.write(identity, identity.with_owner(document.system_name, document.id))
            writes = [heads.put(document), claim, release_external_id(before)]
        else:
            document = replace(new_document(project, identity, actor), uuid=str(uuid))
            writes = [
                *creation(document, identity),
                aliases.claim(project.name, "doc", document.uuid, alias, document.id),
            ]
        if transactions.try_commit(*writes):
            return document


def release_external_id(document: Document) -> Write:
    identity = identities.read(document.project, document.external_id)
    return identities.write(identity, identity.without(document.id))


def register(project: Project, external_ids: Sequence[str], system_name: str | None, actor: Actor) -> list[Document]:
    """A document for each external id, new or not. If this fails halfway, a repeat creates the rest."""
    documents: dict[str, Document] = {}
    tries = clock.Tries("register these documents", patience=20)
    while tries.another():
        found = identities.read_many(project.name, [one for one in external_ids if one not in documents])
        picked = {one: finding.Name(one, system_name).pick(found[one].owners, to_create=True) for one in found}
        existing = heads.get_many(project.name, filter(None, picked.values())).values()
        documents |= {one.external_id: one for one in existing if picked.get(one.external_id) == one.id}
        missing = {one: found[one] for one, document_id in picked.items() if document_id is None}
        documents |= {one.external_id: one for one in _create_many(project, missing, system_name, actor)}
        if all(one in documents for one in found):
            return [documents[one] for one in external_ids]


def _create_many(
    project: Project, missing: Mapping[str, Identity], system_name: str | None, actor: Actor
) -> list[Document]:
    """Those that were created. A group in which one lost a race is left out."""

    def create_group(group: list[Document]) -> list[Document]:
        writes = (write for one in group for write in creation(one, missing[one.external_id]))
        return group if transactions.try_commit(*writes) else []

    new = [new_document(project, identity, actor, system_name) for identity in missing.values()]
    groups = [new[start : start + _GROUP_SIZE] for start in range(0, len(new), _GROUP_SIZE)]
    with ThreadPoolExecutor(_GROUPS_AT_ONCE) as pool:
        return [document for group in pool.map(create_group, groups) for document in group]
