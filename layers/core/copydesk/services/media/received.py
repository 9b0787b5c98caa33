"""A file that has come in and is not stored yet. It waits on disk, so that its size costs no memory."""

import hashlib
import os
import secrets
from dataclasses import dataclass
from typing import IO, Protocol, Self

from copydesk.domain.errors import TooLarge
from copydesk.domain.media import formats
from copydesk.domain.media.addresses import Library
from copydesk.domain.media.entries import Asset
from copydesk.domain.media.formats import Measures
from copydesk.domain.media.kinds import Kind
from copydesk.storage.media import objects

_CHUNK_BYTES = 1024 * 1024


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass(frozen=True)
class Received:
    file: IO[bytes]
    sha: str
    size: int
    filename: str
    format: formats.Format

    @classmethod
    def of(cls, file: IO[bytes], kind: Kind | None, filename: str, declared_type: str, name_in_url: str = "") -> Self:
        """Raises `Invalid` or `TooLarge` unless it starts like a file of this kind, and fits."""
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        found = formats.identify(file.read(formats.HEAD_BYTES), kind, declared_type, filename, name_in_url)
        if size > found.kind.most_bytes:
            raise too_large(found.kind)
        file.seek(0)
        digest = hashlib.sha256()
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
        name = filename or name_in_url or f"{found.kind.noun}.{found.extension}"
        return cls(file, digest.hexdigest(), size, name, found)

    def measure(self) -> Measures:
        """Raises `Invalid` for an image that is damaged, or has too many pixels."""
        self.file.seek(0)
        if self.format.kind is not Kind.IMAGE:
            return Measures(self.format)
        # The decoders are loaded only when there is something to decode.
        if self.format == formats.SVG:
            from copydesk.domain.media import svg

            return svg.measure(iter(lambda: self.file.read(_CHUNK_BYTES), b""))
        from copydesk.domain.media import pictures

        return pictures.measure(self.file, self.format)

    def asset(self, library: Library, media_id: str, measures: Measures) -> Asset:
        """With a new key, whose secret has nothing to do with the bytes."""
        key = library.new_key(media_id, secrets.token_hex(16), self.format.extension)
        found = self.format
        return Asset(
            key, found.kind, self.sha, self.filename, found.mime_type, self.size, measures.width, measures.height
        )

    def store(self, project: str) -> None:
        objects.put_original(project, self.sha, self.file)


def copy_limited(source: _Readable, into: IO[bytes], kind: Kind) -> None:
    """Replaces what `into` holds."""
    into.seek(0)
    into.truncate()
    while chunk := source.read(_CHUNK_BYTES):
        if into.tell() + len(chunk) > kind.most_bytes:
            raise too_large(kind)
        into.write(chunk)


def too_large(kind: Kind) -> TooLarge:
    return TooLarge(f"The file is too large: the limit for {kind.plural} is {kind.most_bytes:,} bytes")


def new_media_id() -> str:
    return secrets.token_hex(8)
