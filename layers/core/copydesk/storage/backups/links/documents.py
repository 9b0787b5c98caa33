"""The links between a document's head, its revisions and its identity."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from copydesk.domain.documents.document import Body, Document
from copydesk.domain.errors import shorten
from copydesk.storage import blobs, table
from copydesk.storage.backups.links import files, paths
from copydesk.storage.backups.links.problems import Problem, Repair, left_over, missing, number_in, putting
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.documents import heads, identities, revisions
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.documents.identities import Identity, IdentityItem
from copydesk.storage.documents.reserved_ids import ReservedIdItem
from copydesk.storage.documents.revisions import RevisionItem
from copydesk.storage.items import Item, Key
from copydesk.storage.transactions import Write


def _head(head: HeadItem, copy: ProjectCopy) -> Iterator[Problem]:
    document = head.document()
    lost = (version for version in range(1, document.version + 1) if RevisionItem.key(document, version) not in copy)
    for version in lost:
        description = f"Document {document.id} has lost its revision {version}"
        yield missing(head, RevisionItem.key(document, version), description, _stand_in(document, version, copy))
    yield from _listed_in_identity(head, document, copy)
    yield from paths.claimed(document, copy)
    yield from files.aliased(head, "doc", document.uuid, copy)


def _stand_in(document: Document, version: int, copy: ProjectCopy) -> Repair:
    """Other text takes the lost one's place, so it must not become public by itself, nor pass for the source's."""
    mended, description = document, "put the text of the revision before it, or none, in its place"
    if version == document.body_version:
        mended = replace(mended, checksum="", publish_at=None)
        description += "; let the next import overwrite the draft; cancel any scheduled publication"
    if document.publication and version == document.publication.body_version:
        mended = replace(mended, publication=None)
        description += "; unpublish the document"

    def writes() -> list[Write]:
        stored = copy.of_kind(RevisionItem, heads.partition(document.project, document.id))
        earlier = [one for one in stored if one.body_version == one.version < version]
        body = blobs.unpack(earlier[-1]) if earlier else Body().as_json()
        revision = RevisionItem.key(document, version).new(
            created_at=document.updated_at,
            actor=document.actor,
            body_version=version,
            **blobs.pack(body, revisions.folder(document.project, document.id)),
        )
        return [table.put(revision, table.ABSENT), *([heads.put(mended)] if mended != document else [])]

    return Repair(description, writes)


def _listed_in_identity(head: HeadItem, document: Document, copy: ProjectCopy) -> Iterator[Problem]:
    key = IdentityItem.key(document.project, document.external_id)
    identity = identities.from_item(document.project, document.external_id, copy[key])
    if (listed := identity.owners.get(document.system_name)) == document.id:
        return
    description = f'Document {document.id} is not found by its external id "{shorten(document.external_id)}"'
    after = identity.with_owner(document.system_name, document.id)
    repair = Repair("add the entry", lambda: [identities.write(identity, after), heads.check_exists(document)])
    # Which of two documents is the right one is for their owner to say.
    yield missing(head, key, description, None if listed else repair)


def _revision(revision: RevisionItem, copy: ProjectCopy) -> Iterator[Problem]:
    head, reserved = (model.key(copy.project, number_in(revision)) for model in (HeadItem, ReservedIdItem))
    description = f"Revision {revision.version} belongs to document {number_in(revision)}, which does not exist"
    if head not in copy:
        yield left_over(revision, head, description)
    elif copy[reserved]:
        own, still_reserved = Key(Item, revision.pk, revision.sk), Item.kind == ReservedIdItem.KIND
        removal = Repair("remove it", lambda: [table.delete(own), table.check(reserved, still_reserved)])
        yield missing(revision, head, description, removal)


def _identity(item: IdentityItem, copy: ProjectCopy) -> Iterator[Problem]:
    identity = identities.from_item(copy.project, item.pk.split("#", 2)[2], item)
    name = shorten(identity.external_id)
    for document_id in identity.owners.values():
        if copy[head := HeadItem.key(copy.project, document_id)] is None:
            description = f'The external id "{name}" leads to document {document_id}, which does not exist'
            yield missing(item, head, description, _releasing(identity, document_id))
    for document_id in identity.reserved.values():
        if (reserved := ReservedIdItem.key(copy.project, document_id)) not in copy:
            repair = putting(reserved.new(reserved_for=identity.external_id))
            yield missing(item, reserved, f'The id {document_id} is no longer kept free for "{name}"', repair)


def _releasing(identity: Identity, document_id: int) -> Repair:
    head = HeadItem.key(identity.project, document_id)
    return Repair(
        "free the external id for a new import",
        lambda: [
            identities.write(identity, identity.without(document_id)),
            table.check(head, table.ABSENT | (Item.kind != HeadItem.KIND)),
        ],
    )


def _reserved_id(item: ReservedIdItem, copy: ProjectCopy) -> Iterator[Problem]:
    if item.reserved_for is None:
        return
    key = IdentityItem.key(copy.project, item.reserved_for)
    identity = identities.from_item(copy.project, item.reserved_for, copy[key])
    if number_in(item) not in {*identity.reserved.values(), *identity.former.values()}:
        # The item doesn't say which system it waits for.
        description = f'References to "{shorten(item.reserved_for)}" use the id {number_in(item)}, which it lost'
        yield missing(item, key, description)


RULES: dict[type[Any], Any] = {
    HeadItem: _head,
    RevisionItem: _revision,
    IdentityItem: _identity,
    ReservedIdItem: _reserved_id,
}
