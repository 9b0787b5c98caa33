"""The links between documents, their files, the files' versions, their contents and metadata."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from uuid import UUID

from copydesk import clock
from copydesk.domain.errors import shorten
from copydesk.domain.files import records
from copydesk.domain.instants import plus_seconds
from copydesk.storage import ids, table, timers
from copydesk.storage.backups.links.problems import Problem, Repair, left_over, missing, number_in, putting
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.documents.heads import HeadItem
from copydesk.storage.files import file_items, metadata_items, version_items
from copydesk.storage.files.aliases import AliasItem, OwnerKind
from copydesk.storage.files.content_items import ContentItem
from copydesk.storage.files.file_items import FileItem, SlotsItem
from copydesk.storage.files.metadata_items import KeyHolderItem, MetadataItem
from copydesk.storage.files.version_items import UseItem, VersionItem
from copydesk.storage.items import Item, Key


def aliased(item: Item, owner: OwnerKind, uuid: str, copy: ProjectCopy) -> Iterator[Problem]:
    """A UUID that a client chose needs an alias."""
    embedded = (ids.document_id_in if owner == "doc" else records.number_in)(UUID(uuid))
    if embedded != number_in(item) and (key := AliasItem.key(copy.project, owner, uuid)) not in copy:
        yield missing(item, key, f"The UUID {uuid} leads to nothing", putting(key.new(number=number_in(item))))


def _slots(item: SlotsItem, copy: ProjectCopy) -> Iterator[Problem]:
    document_id, slots = number_in(item), file_items.slots_of(item)
    if (head := HeadItem.key(copy.project, document_id)) not in copy:
        yield left_over(item, head, f"A list of files belongs to document {document_id}, which does not exist")
    files = {type_id: copy[FileItem.key(copy.project, number)] for type_id, number in slots.items()}
    right = {one.type_id: one.number for one in files.values() if one and one.document_id == document_id}
    if right != slots:
        yield Problem(
            f"Document {document_id} lists a file that it does not have",
            (item.pk, *(file_items.partition(copy.project, number) for number in slots.values())),
            Repair("correct the list", lambda: [file_items.replace_slots(copy.project, document_id, slots, right)]),
        )


def _file(item: FileItem, copy: ProjectCopy) -> Iterator[Problem]:
    file, key = item.file(), SlotsItem.key(copy.project, item.document_id)
    slots = file_items.slots_of(copy[key])
    if copy[HeadItem.key(copy.project, file.document_id)] is None:
        repair = Repair("delete the file", lambda: [file_items.mark_deleted(copy.project, file.number, clock.now())])
        yield missing(
            item, key, f"File {file.uuid} belongs to document {file.document_id}, which does not exist", repair
        )
    elif slots.get(file.type_id) != file.number:
        after = slots | {file.type_id: file.number}
        repair = Repair("add it", lambda: [file_items.replace_slots(copy.project, file.document_id, slots, after)])
        description = f"File {file.uuid} is not in the list of document {file.document_id}"
        yield missing(item, key, description, None if file.type_id in slots else repair)
    numbers = [one.version(file).number for one in copy.of_kind(VersionItem, item.pk)]
    counted = replace(file, version_count=len(numbers), latest=max(numbers, default=0))
    if counted != file:
        repair = Repair("count them again", lambda: [file_items.put(counted)])
        yield Problem(f"File {file.uuid} has a wrong count of its versions", (item.pk,), repair)
    yield from aliased(item, "file", file.uuid, copy)


def _version(item: VersionItem, copy: ProjectCopy) -> Iterator[Problem]:
    file_number, content = number_in(item), ContentItem.key(copy.project, item.sha)
    use = version_items.use_key(copy.project, item.sha, file_number, item.number)
    if (file := FileItem.key(copy.project, file_number)) not in copy:
        yield left_over(item, file, f"File version {item.uuid} belongs to a file that does not exist")
    elif content not in copy:
        yield left_over(item, content, f"File version {item.uuid} has lost its contents")
    elif use not in copy:
        entry = use.new(uuid=item.uuid, sha=item.sha, created_at=item.created_at)
        yield missing(item, use, f"File version {item.uuid} is not found by its SHA", putting(entry))


def _use(item: UseItem, copy: ProjectCopy) -> Iterator[Problem]:
    if (version := VersionItem.key(copy.project, item.file_number, item.number)) not in copy:
        yield left_over(item, version, f"The SHA {item.sha} leads to file version {item.uuid}, which does not exist")


def _content(item: ContentItem, copy: ProjectCopy) -> Iterator[Problem]:
    uses = sum(1 for _ in copy.of_kind(UseItem, item.pk))
    if uses != item.versions:
        # Unused contents are removed only after a day, by when every version that still needs them has its entry.
        due = timers.set_due(item.own_key, None if uses else plus_seconds(clock.now(), 24 * 3600))
        update = table.update(
            item.own_key, [ContentItem.versions.set(uses), *due], ContentItem.versions == item.versions
        )
        description = f"The contents at {item.object_key} count {item.versions} versions, but have {uses}"
        yield Problem(description, (item.pk,), Repair("count them again", lambda: [update]))


def _metadata(item: MetadataItem, copy: ProjectCopy) -> Iterator[Problem]:
    _, level, _ = item.pk.split("#")
    own_sk = "head" if level == "doc" else "file" if item.sk == "metadata" else item.sk.replace("metadata", "version")
    if (owner := Key(Item, item.pk, own_sk)) not in copy:
        yield left_over(item, owner, f"Metadata belongs to something that does not exist ({item.pk}, {own_sk})")
    elif level == "doc" and copy[HeadItem.key(copy.project, number_in(item))]:
        for name in item.entries:
            if (holder := metadata_items.holder_key(copy.project, name, number_in(item))) not in copy:
                description = f'Document {number_in(item)} is not found by its metadata key "{shorten(name)}"'
                yield missing(item, holder, description, putting(holder.new()))


def _holder(item: KeyHolderItem, copy: ProjectCopy) -> Iterator[Problem]:
    name, place = item.pk.split("#", 2)[2], metadata_items.of_document(copy.project, int(item.sk))
    metadata = copy[place]
    if copy[HeadItem.key(copy.project, int(item.sk))] and name not in metadata_items.entries_of(metadata):
        as_read = table.check(place, MetadataItem.stamp == metadata.stamp if metadata else table.ABSENT)
        repair = Repair("remove the entry", lambda: [table.delete(Key(Item, item.pk, item.sk)), as_read])
        yield missing(item, place, f'The metadata key "{shorten(name)}" wrongly leads to document {item.sk}', repair)


RULES: dict[type[Any], Any] = {
    SlotsItem: _slots,
    FileItem: _file,
    VersionItem: _version,
    UseItem: _use,
    ContentItem: _content,
    MetadataItem: _metadata,
    KeyHolderItem: _holder,
}
