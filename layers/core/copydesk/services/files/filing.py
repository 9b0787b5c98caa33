"""Creating a file, and moving one to another document or type."""

from dataclasses import replace
from uuid import UUID, uuid4

from copydesk import clock
from copydesk.domain.documents.document import Document
from copydesk.domain.errors import Conflict, Invalid
from copydesk.domain.files import limits
from copydesk.domain.files.records import File, number_in
from copydesk.domain.files.types import FileTypes
from copydesk.services.files import finding
from copydesk.storage import transactions
from copydesk.storage.documents import heads
from copydesk.storage.files import aliases, file_items, types
from copydesk.storage.files.file_items import Slots
from copydesk.storage.transactions import Write


def new_file(document: Document, type_id: int) -> File:
    """Its number is random. Should it be taken, the write's condition fails and the caller tries again."""
    uuid = uuid4()
    return File(document.project, number_in(uuid), str(uuid), document.id, document.uuid, type_id, clock.now())


def placement(file: File, slots: Slots, seen: FileTypes, moved: File | None = None) -> list[Write]:
    """Enters a file in its document's `slots`. `moved` is the file as it was, if it had a place before."""
    if file.type_id in slots:
        raise Invalid(f"Document {file.document_uuid} already has a file of type {seen.with_id(file.type_id).name}")
    after = {type_id: number for type_id, number in slots.items() if number != file.number}
    if len(after) >= limits.FILES_PER_DOCUMENT:
        raise Conflict(f"A document has at most {limits.FILES_PER_DOCUMENT} files")
    after[file.type_id] = file.number
    writes = [file_items.replace_slots(file.project, file.document_id, slots, after)]
    changes = [(file.document_id, file.type_id, 1)]
    if moved:
        changes.append((moved.document_id, moved.type_id, -1))
        if moved.document_id != file.document_id:
            writes.append(vacate(moved, file_items.get_slots(moved.project, moved.document_id)))
    return writes + types.tally(file.project, changes, seen)


def vacate(file: File, slots: Slots) -> Write:
    others = {type_id: number for type_id, number in slots.items() if number != file.number}
    return file_items.replace_slots(file.project, file.document_id, slots, others)


def put(project: str, uuid: UUID | None, document_uuid: UUID, type_id: int) -> File:
    """Moves the file with this UUID, or creates it. Without a UUID, it gets a new one."""
    tries = clock.Tries("change this file")
    while tries.another():
        document, seen = finding.document(project, document_uuid), types.get(project)
        file_type, slots = seen.with_id(type_id), file_items.get_slots(project, document.id)
        before, alias = aliases.find_file(project, uuid) if uuid else (None, None)
        writes = [heads.check_exists(document)]
        if before:
            file = replace(before, document_id=document.id, document_uuid=document.uuid, type_id=file_type.id)
            if file == before:
                return file
        else:
            file = new_file(document, file_type.id)
            if uuid:
                file = replace(file, uuid=str(uuid))
                writes.append(aliases.claim(project, "file", file.uuid, alias, file.number))
        if transactions.try_commit(file_items.put(file), *placement(file, slots, seen, before), *writes):
            return file


def find_or_create(project: str, document_uuid: UUID, type_id: int) -> File:
    tries = clock.Tries("create this file")
    while tries.another():
        document, seen = finding.document(project, document_uuid), types.get(project)
        slots = file_items.get_slots(project, document.id)
        if seen.with_id(type_id).id not in slots:
            file = new_file(document, type_id)
            if transactions.try_commit(
                file_items.put(file), *placement(file, slots, seen), heads.check_exists(document)
            ):
                return file
        elif existing := finding.file_of_type(document, type_id):
            return existing
