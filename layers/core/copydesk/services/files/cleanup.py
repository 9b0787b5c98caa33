"""Removing what hung under a deleted document or file, a portion at a time.

The tombstone stays due until the end, so the work goes on after a crash. Two runs at once do no harm.
"""

from collections import Counter
from itertools import islice

from copydesk import clock
from copydesk.domain.files.records import File
from copydesk.domain.instants import plus_seconds
from copydesk.storage import timers, transactions
from copydesk.storage.documents import revisions
from copydesk.storage.files import (
    aliases,
    content_items,
    file_items,
    metadata_items,
    objects,
    tombstones,
    version_items,
)
from copydesk.storage.files.file_items import DeletedFileItem
from copydesk.storage.files.tombstones import DeletedDocumentItem

# A version takes up to four writes.
_VERSIONS_AT_ONCE = transactions.MOST_WRITES // 4
_OBJECTS_AT_ONCE = 50
# Longer than the scheduler's timeout.
_LONGEST_RUN_SECONDS = 90


def clear_file(tombstone: DeletedFileItem) -> None:
    file = tombstone.file()
    versions = list(islice(version_items.newest_first(file, page_size=_VERSIONS_AT_ONCE), _VERSIONS_AT_ONCE))
    if not versions:
        _remove_file(file)
        return
    now, uses = clock.now(), Counter(version.sha for version in versions)
    # The run that loses stops here, and leaves the rest to the one that won.
    if transactions.try_commit(
        *(write for version in versions for write in version_items.delete(version)),
        *(content_items.release(file.project, sha, count, now) for sha, count in uses.items()),
    ):
        contents = (content_items.reminder(file.project, sha, now) for sha in uses)
        timers.remind([file_items.deletion_reminder(file.project, file.number, now), *contents])


def _remove_file(file: File) -> None:
    aliases.release(file.project, "file", file.uuid, file.number)
    metadata = metadata_items.of_file(file.project, file.number)
    transactions.try_commit(file_items.remove_deleted(file), metadata_items.delete(metadata))


def clear_document(tombstone: DeletedDocumentItem) -> None:
    project, document_id = tombstone.project, tombstone.document_id
    if tombstone.emptied:
        transactions.try_commit(tombstones.remove(tombstone))
    elif revisions.delete_some(project, document_id) or _clear_bodies(project, document_id):
        timers.remind([tombstones.reminder(project, document_id, clock.now())])
    else:
        _clear_metadata(project, document_id)
        aliases.release(project, "doc", tombstone.uuid, document_id)
        # An import may choose this id again. By then no run may be left that would take its revisions for these.
        remove_at = plus_seconds(clock.now(), _LONGEST_RUN_SECONDS)
        if transactions.try_commit(tombstones.mark_emptied(tombstone, remove_at)):
            timers.remind([tombstones.reminder(project, document_id, remove_at)])


def _clear_bodies(project: str, document_id: int) -> bool:
    """Whether there were any. By folder, as a write that lost a race leaves a body that no revision names."""
    keys = objects.first_keys(f"{revisions.folder(project, document_id)}/", _OBJECTS_AT_ONCE)
    for key in keys:
        objects.delete(key)
    return bool(keys)


def _clear_metadata(project: str, document_id: int) -> None:
    place = metadata_items.of_document(project, document_id)
    if item := metadata_items.get(place):
        holders = [metadata_items.remove_holder(project, name, document_id) for name in item.entries]
        transactions.commit_in_parts([*holders, metadata_items.delete(place)])
