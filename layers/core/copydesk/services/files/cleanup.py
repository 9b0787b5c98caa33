"""Removing what hung under a deleted document or file, a portion at a time.

The tombstone stays due until the end, so the work goes on after a crash. Two runs at once do no harm.
"""

from collections import Counter
from itertools import islice

from copydesk import clock
from copydesk.domain.files.records import File
from copydesk.domain.instants import plus_seconds
from copydesk.storage import table, timers
from copydesk.storage.documents import heads, revisions
from copydesk.storage.files import aliases, content_items, metadata_items, objects, tombstones, version_items
from copydesk.storage.files.file_items import DeletedFileItem
from copydesk.storage.files.tombstones import DeletedDocumentItem
from copydesk.storage.items import Item, Key

# A version takes up to four writes.
_VERSIONS_AT_ONCE = table.MOST_WRITES // 4
_OBJECTS_AT_ONCE = 50
# Longer than the scheduler's timeout.
_LONGEST_RUN_SECONDS = 90


def clear_file(tombstone: DeletedFileItem) -> None:
    file = tombstone.file()
    key = DeletedFileItem.key(file.project, file.number)
    versions = list(islice(version_items.newest_first(file, page_size=_VERSIONS_AT_ONCE), _VERSIONS_AT_ONCE))
    if not versions:
        _remove_file(file)
        return
    now, uses = clock.now(), Counter(version.sha for version in versions)
    # The run that loses stops here, and leaves the rest to the one that won.
    if table.try_commit(
        *(write for version in versions for write in version_items.delete(version)),
        *(content_items.release(file.project, sha, count, now) for sha, count in uses.items()),
    ):
        timers.remind([(key, now), *((content_items.ContentItem.key(file.project, sha), now) for sha in uses)])


def _remove_file(file: File) -> None:
    aliases.release(aliases.AliasItem.key(file.project, "file", file.uuid), file.number)
    table.try_commit(
        table.delete(DeletedFileItem.key(file.project, file.number), Item.kind == DeletedFileItem.KIND),
        table.delete(metadata_items.of_file(file.project, file.number)),
    )


def clear_document(tombstone: DeletedDocumentItem) -> None:
    project, document_id = tombstone.project, tombstone.document_id
    key = DeletedDocumentItem.key(project, document_id)
    if tombstone.emptied:
        table.try_commit(tombstones.remove(tombstone))
    elif _clear_revisions(project, document_id) or _clear_bodies(project, document_id):
        timers.remind([(key, clock.now())])
    else:
        _clear_metadata(project, document_id)
        aliases.release(aliases.AliasItem.key(project, "doc", tombstone.uuid), document_id)
        # An import may choose this id again. By then no run may be left that would take its revisions for these.
        remove_at = plus_seconds(clock.now(), _LONGEST_RUN_SECONDS)
        if table.try_commit(tombstones.mark_emptied(tombstone, remove_at)):
            timers.remind([(key, remove_at)])


def _clear_revisions(project: str, document_id: int) -> bool:
    """Whether there were any."""
    keys = (Item.pk == heads.partition(project, document_id)) & Item.sk.startswith(revisions.SORT_PREFIX)
    items = list(islice(table.query(Item, keys, page_size=table.MOST_WRITES), table.MOST_WRITES))
    if items:
        table.commit(*(table.delete(Key(Item, item.pk, item.sk)) for item in items))
    return bool(items)


def _clear_bodies(project: str, document_id: int) -> bool:
    """Whether there were any. By folder, as a write that lost a race leaves a body that no revision names."""
    keys = objects.first_keys(f"{revisions.folder(project, document_id)}/", _OBJECTS_AT_ONCE)
    for key in keys:
        objects.delete(key)
    return bool(keys)


def _clear_metadata(project: str, document_id: int) -> None:
    key = metadata_items.of_document(project, document_id)
    if item := table.get(key):
        holders = [table.delete(metadata_items.holder(project, name, document_id)) for name in item.entries]
        writes = [*holders, table.delete(key)]
        for start in range(0, len(writes), table.MOST_WRITES):
            table.commit(*writes[start : start + table.MOST_WRITES])
