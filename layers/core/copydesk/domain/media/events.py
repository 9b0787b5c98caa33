"""What a change to an entry is called in a webhook."""

from dataclasses import dataclass
from enum import StrEnum

from copydesk.domain.media.entries import MediaEntry


class MediaEvent(StrEnum):
    CREATE = "mediaLibraryEntry.create"
    UPDATE = "mediaLibraryEntry.update"
    ARCHIVE = "mediaLibraryEntry.archive"
    REVOKE = "mediaLibraryEntry.revoke"


@dataclass(frozen=True)
class MediaChange:
    entry: MediaEntry
    events: tuple[MediaEvent, ...]

    @property
    def key(self) -> str:
        """The same whenever this change is handled."""
        return f"media#{self.entry.id}#{self.entry.version}"


def media_change(before: MediaEntry | None, after: MediaEntry) -> MediaChange | None:
    if before is None:
        return MediaChange(after, (MediaEvent.CREATE,))
    if after.version == before.version:
        return None
    is_archived, is_revoked = after.is_archived > before.is_archived, after.is_revoked > before.is_revoked
    is_updated = (before.metadata, before.asset) != (
        after.metadata,
        after.asset,
    ) or before.is_revoked > after.is_revoked
    happened = {
        MediaEvent.UPDATE: is_updated or not (is_archived or is_revoked),
        MediaEvent.ARCHIVE: is_archived,
        MediaEvent.REVOKE: is_revoked,
    }
    return MediaChange(after, tuple(event for event, did in happened.items() if did))
