"""The things that are indexed."""

from enum import StrEnum
from typing import NamedTuple, Self


class Kind(StrEnum):
    DOCUMENT = "document"
    FILE = "file"
    MEDIA = "media"


class Subject(NamedTuple):
    """A document, a file or a media entry of a project. When it changes, all its entries are replaced."""

    kind: Kind
    id: str

    @classmethod
    def parse(cls, text: str) -> Self:
        kind, _, subject_id = text.partition(":")
        return cls(Kind(kind), subject_id)

    def __str__(self) -> str:
        return f"{self.kind}:{self.id}"
