"""Files and versions, and how they and their documents look from outside."""

from dataclasses import dataclass, replace
from uuid import UUID

from copydesk.domain.documents.document import Document
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject

_LOW_BITS = 48
_HIGH_SHIFT = 96
_HIGH_MASK = (1 << 32) - 1


@dataclass(frozen=True, slots=True)
class File:
    project: str
    # Where it is stored. A client may give a deleted file's UUID to a new one, which gets a number of its own.
    number: int
    uuid: str
    document_id: int
    document_uuid: str
    type_id: int
    # No version is older than the one before it, even if two functions' clocks differ.
    updated_at: Instant
    # How often it has been written. Writes are conditional on it.
    stamp: int = 0
    version_count: int = 0
    # The newest version's number, or 0.
    latest: int = 0

    def as_json(self) -> JsonObject:
        return {"id": self.uuid, "docId": self.document_uuid, "typeId": self.type_id}


@dataclass(frozen=True, slots=True)
class Version:
    file: File
    # Rises with each version of the file, with gaps, and is never used twice.
    number: int
    uuid: str
    sha: str
    created_at: Instant

    def as_json(self) -> JsonObject:
        return {
            "id": self.uuid,
            "fileId": self.file.uuid,
            "createdAt": _to_the_second(self.created_at),
            "contentsSha": self.sha,
        }


@dataclass(frozen=True, slots=True)
class Imported:
    version: Version
    is_new: bool
    is_indexed: bool

    def as_json(self) -> JsonObject:
        file = self.version.file
        return {
            "documentId": file.document_uuid,
            "fileId": file.uuid,
            "typeId": file.type_id,
            "versionId": self.version.uuid,
            "contentsSha": self.version.sha,
            "newVersion": self.is_new,
            "indexed": self.is_indexed,
        }


def document_json(document: Document) -> JsonObject:
    return {"id": document.uuid, "externalId": document.external_id, "createdAt": _to_the_second(document.created_at)}


def next_version(file: File, sha: str, now: Instant, random: UUID) -> Version:
    """The version that would follow, with its file as it would then be."""
    number, created_at = file.stamp + 1, max(now, file.updated_at)
    grown = replace(file, updated_at=created_at, version_count=file.version_count + 1, latest=number)
    return Version(grown, number, version_uuid(file.number, number, random), sha, created_at)


def version_uuid(file_number: int, number: int, random: UUID) -> str:
    """A UUID that says where its version is stored, so that finding it needs no item of its own."""
    middle = random.int % (1 << _HIGH_SHIFT) >> _LOW_BITS << _LOW_BITS
    # Mixed, or every first version would start with the same digits.
    high = (number ^ file_number) & _HIGH_MASK
    return str(UUID(int=high << _HIGH_SHIFT | middle | file_number))


def number_in(uuid: UUID) -> int:
    """The file's number in a generated file or version UUID. Any other UUID gives one too: compare what is found."""
    return uuid.int % (1 << _LOW_BITS)


def version_number_in(uuid: UUID) -> int:
    return (uuid.int >> _HIGH_SHIFT ^ number_in(uuid)) & _HIGH_MASK


def _to_the_second(moment: Instant) -> str:
    return moment.partition(".")[0]
