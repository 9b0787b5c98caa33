"""Finding entries of the media library."""

from collections.abc import Iterable

from copydesk.domain.errors import Malformed
from copydesk.domain.media.entries import MediaEntry, MediaNotFound
from copydesk.domain.media.requests import EntriesQuery
from copydesk.services.projects.tokens import Caller
from copydesk.storage.media import entries
from copydesk.storage.prefetch import Prefetch


def prefetch_entry(project: str, media_id: str) -> Iterable[Prefetch]:
    """What to read along with the token."""
    return entries.prefetch(project, media_id)


def named_entry(caller: Caller, media_id: str) -> MediaEntry:
    """The entry that was read along with the caller's token."""
    entry = entries.from_prefetched(caller.prefetched, caller.project.name, media_id)
    if entry is None:
        raise MediaNotFound
    return entry


def find(project: str, query: EntriesQuery) -> list[MediaEntry]:
    """With ids and an external id, an entry has to match both."""
    if query.system_name and query.external_id:
        found = entries.by_external_ids(project, query.system_name, [query.external_id]).values()
        return [entry for entry in found if not query.ids or entry.id in query.ids]
    if not query.ids:
        raise Malformed({"query": "Give ids, or externalId with systemName: the media library has no listing"})
    return [
        entry
        for entry in entries.get_many(project, query.ids).values()
        if query.system_name in {None, entry.system_name}
    ]
