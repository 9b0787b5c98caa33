"""The three kinds of media."""

from enum import StrEnum

from copydesk.domain.media import limits


class Kind(StrEnum):
    IMAGE = "mediaImage"
    VIDEO = "mediaVideo"
    FILE = "mediaFile"

    @property
    def noun(self) -> str:
        """Also the handle of its default media type."""
        return self.name.lower()

    @property
    def plural(self) -> str:
        return f"{self.noun}s"

    @property
    def most_bytes(self) -> int:
        return limits.IMAGE_BYTES if self is Kind.IMAGE else limits.ASSET_BYTES
