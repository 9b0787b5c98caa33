"""Making an entry from a file that has come in, by upload or by download."""

from dataclasses import replace

from copydesk import clock
from copydesk.domain.documents.document import Actor
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media import iptc
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.types import MediaType, media_types
from copydesk.services.media.received import Received, new_media_id
from copydesk.services.projects.projects import Project
from copydesk.storage.media import assets, entries
from copydesk.storage.transactions import Write


def new_entry(
    project: Project,
    received: Received,
    media_type: MediaType,
    actor: Actor,
    *,
    system_name: str | None,
    external_id: str | None,
    metadata: JsonObject,
    warnings: list[str],
) -> MediaEntry:
    """Checks the file, and stores nothing. `metadata` has been checked, and wins over the file's IPTC fields."""
    measures, media_id, now = received.measure(), new_media_id(), clock.now()
    asset = received.asset(project.library, media_id, measures)
    entry = MediaEntry(project.name, media_id, media_type.handle, asset, now, now, actor)
    extracted = iptc.extracted(measures.iptc, media_type, media_types(project.config), warnings)
    return replace(entry, system_name=system_name, external_id=external_id).with_metadata(
        extracted | metadata, media_type
    )


def store(entry: MediaEntry, received: Received) -> list[Write]:
    """Puts the bytes in S3, and returns the writes that make the entry."""
    received.store(entry.project)
    return [*entries.create(entry), assets.create(entry.asset)]
