"""Deleting documents, files and versions. One transaction hides all that hangs under them, for `cleanup` to remove."""

from collections.abc import Callable
from dataclasses import replace
from uuid import UUID

from copydesk import clock
from copydesk.domain.documents.document import Actor, Document
from copydesk.domain.errors import Conflict
from copydesk.services.files import documents, filing, finding
from copydesk.storage import ids, timers, transactions
from copydesk.storage.documents import deleted_paths, revisions
from copydesk.storage.documents.path_writes import PathWrites
from copydesk.storage.files import content_items, file_items, tombstones, types, version_items


def delete_document(find: Callable[[], Document], actor: Actor) -> Document:
    """`find` is asked again after a lost race."""
    tries = clock.Tries("delete this document")
    while tries.another():
        document = find()
        # One whose revision is missing can be neither read nor unpublished by a command.
        if document.publication and revisions.get(document, document.body_version):
            raise Conflict(f"Document {document.external_id} is published: unpublish it first")
        if _try_delete(document, actor):
            return document


def delete_named(project: str, name: finding.Name, actor: Actor) -> Document:
    """Also frees an external id whose document has lost its head."""
    try:
        return delete_document(lambda: finding.document_named(project, name), actor)
    except finding.HeadMissing as missing:
        document_id, now = missing.document_id, clock.now()
    remains = Document(project, document_id, ids.new_uuid(document_id), name.external_id, now, now, actor)
    # If something else has taken the head's place, what hangs under the id isn't this document's to remove.
    if not _try_delete(remains, actor):
        transactions.try_commit(documents.release_external_id(remains))
    return remains


def _try_delete(document: Document, actor: Actor) -> bool:
    project, now = document.project, clock.now()
    slots = file_items.get_slots(project, document.id)
    writes = [
        tombstones.put(document, actor, now),
        documents.release_external_id(document),
        file_items.replace_slots(project, document.id, slots, {}),
        *(file_items.mark_deleted(project, number, now) for number in slots.values()),
        *types.tally(project, [(document.id, type_id, -1) for type_id in slots]),
    ]
    writes += deleted_paths.put_all(document)[: transactions.MOST_WRITES - len(writes)]
    writes += PathWrites(project).of(document, None, room=transactions.MOST_WRITES - len(writes))
    deleted = transactions.try_commit(*writes)
    if deleted:
        files = [file_items.deletion_reminder(project, number, now) for number in slots.values()]
        timers.try_remind([tombstones.reminder(project, document.id, now), *files])
    return deleted


def delete_file(project: str, uuid: UUID) -> None:
    tries = clock.Tries("delete this file")
    while tries.another():
        file, now = finding.file(project, uuid), clock.now()
        slots = file_items.get_slots(project, file.document_id)
        # While its slot is as it was read, the file has not moved.
        if slots.get(file.type_id) == file.number and transactions.try_commit(
            file_items.mark_deleted(project, file.number, now),
            filing.vacate(file, slots),
            *types.tally(project, [(file.document_id, file.type_id, -1)]),
        ):
            timers.try_remind([file_items.deletion_reminder(project, file.number, now)])
            return


def delete_version(project: str, uuid: UUID) -> None:
    tries = clock.Tries("delete this version")
    while tries.another():
        version, now = finding.version(project, uuid), clock.now()
        file = replace(version.file, version_count=version.file.version_count - 1)
        if file.latest == version.number:
            earlier = (
                one.number for one in version_items.newest_first(file, page_size=2) if one.number < version.number
            )
            file = replace(file, latest=next(earlier, 0))
        release = content_items.release(project, version.sha, 1, now)
        if transactions.try_commit(file_items.put(file), *version_items.delete(version), release):
            timers.try_remind([content_items.reminder(project, version.sha, now)])
            return
