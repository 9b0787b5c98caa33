"""An upload's bytes as they are to be stored: gunzipped once, hashed, and never all in memory."""

import gzip
import hashlib
import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, Self, cast

from copydesk.domain.byte_marks import GZIP_MAGIC
from copydesk.domain.errors import Invalid, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.utf8 import Utf8Check
from copydesk.storage.files.objects import ObjectChanged, Readable

_CHUNK_BYTES = 1024 * 1024


@dataclass(frozen=True)
class Source:
    """Bytes that can be read more than once. `open` gives a stream and its length."""

    open: Callable[[], AbstractContextManager[tuple[Readable, int]]]
    most_bytes: int = limits.UPLOAD_BYTES
    keeps_gzip: bool = False

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(lambda: nullcontext((io.BytesIO(data), len(data))))


@dataclass(frozen=True)
class Payload:
    source: Source
    sha: str
    size: int
    is_utf8: bool
    # It came as a gzip, and is none any more.
    is_unpacked: bool

    @classmethod
    def measure(cls, source: Source) -> Self:
        digest, size, utf8, start = hashlib.sha224(), 0, Utf8Check(), b""
        with _opened(source) as (chunks, is_packed):
            for chunk in chunks:
                start = start or chunk[: len(GZIP_MAGIC)]
                utf8.add(chunk)
                digest.update(chunk)
                size += len(chunk)
        return cls(source, digest.hexdigest(), size, utf8.is_valid, is_packed and start != GZIP_MAGIC)

    def reopen(self) -> Readable:
        """A stream that fails instead of ending if its bytes aren't the ones measured. An ETag is too weak for that."""
        return io.BufferedReader(_Stream(self._verified_chunks()))

    def _verified_chunks(self) -> Iterator[bytes]:
        digest = hashlib.sha224()
        with _opened(self.source) as (chunks, _):
            for chunk in chunks:
                digest.update(chunk)
                yield chunk
        if digest.hexdigest() != self.sha:
            raise ObjectChanged


class _Stream(io.RawIOBase):
    """Chunks as a file."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


@contextmanager
def _opened(source: Source) -> Iterator[tuple[Iterator[bytes], bool]]:
    """The chunks to store, and whether they come out of a gzip."""
    with source.open() as (raw, length):
        if length > source.most_bytes:
            advice = ": use the drop bucket" if length <= limits.DROP_BYTES else ""
            raise TooLarge(f"The file has {length} bytes, and the limit is {source.most_bytes}{advice}")
        stream = io.BufferedReader(_Stream(_read_all(raw)))
        is_packed = not source.keeps_gzip and stream.peek(2).startswith(GZIP_MAGIC)
        yield _inflated(stream) if is_packed else _read_all(stream), is_packed


def _read_all(stream: Readable) -> Iterator[bytes]:
    return iter(lambda: stream.read(_CHUNK_BYTES), b"")


def _inflated(stream: Readable) -> Iterator[bytes]:
    size = 0
    with _valid_gzip(), gzip.GzipFile(fileobj=cast("Any", stream), mode="rb") as inflating:
        for chunk in _read_all(inflating):
            size += len(chunk)
            if size > limits.INFLATED_BYTES:
                raise TooLarge(f"The gzip inflates to more than {limits.INFLATED_BYTES} bytes: send it uncompressed")
            yield chunk


@contextmanager
def _valid_gzip() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise Invalid("The file starts like a gzip, but is corrupt or cut off") from None
