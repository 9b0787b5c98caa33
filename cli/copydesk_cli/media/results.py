"""What became of a file that was meant for the media library."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    external_id: str
    # "created", "replaced", "unchanged" or "failed".
    state: str
    # Why it failed.
    reason: str | None = None
    media_id: str | None = None
    # The asset's public address.
    url: str | None = None
    mime_type: str | None = None
