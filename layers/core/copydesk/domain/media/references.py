"""What a media entry points to."""

from copydesk.domain.content.references import metadata_references
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.entries import MediaEntry


def references_of_media(entry: MediaEntry) -> list[JsonObject]:
    return list(metadata_references(entry.metadata))
