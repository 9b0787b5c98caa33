"""Changing an entry of the media library."""

from copydesk import clock
from copydesk.domain.json_values import same_json
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.patches import Context, MediaPatchRequest
from copydesk.domain.media.types import media_types
from copydesk.services.media.sharing import SharedAssets
from copydesk.services.projects.tokens import Caller
from copydesk.storage import transactions
from copydesk.storage.media import entries


def patch(caller: Caller, entry: MediaEntry, request: MediaPatchRequest) -> None:
    """After a lost race, everything is checked again on the fresh entry."""
    tries = clock.Tries("change this entry")
    while tries.another():
        if tries.is_retry:
            entry = entries.get_many(entry.project, [entry.id])[entry.id]
        shared = SharedAssets(entry.project, entry.id, request.asset_keys)
        changed = request.apply(entry, Context(media_types(caller.project.config), shared.by_key))
        if changed == entry and same_json(changed.metadata, entry.metadata):
            return
        changed = changed.next_version(caller.actor, entry.updated_at if request.preserve_updated_at else clock.now())
        if transactions.try_commit(entries.put(changed), *shared.writes(changed)):
            return
