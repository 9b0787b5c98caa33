"""The backup file: a gzipped tar, written and read as a stream. docs/internals/storage.md describes it."""

import gzip
import io
import json
import tarfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import IO, Any, cast

from copydesk.domain.errors import Invalid
from copydesk.storage import item_json
from copydesk.storage.backups.stored_objects import OpenObject
from copydesk.storage.items import FORMAT, RawItem

# The layout of this file. The items in it carry a format of their own.
LAYOUT = 1
_MANIFEST, _OBJECTS, _ITEMS = "backup.json", "objects/", "items/"
# A tar member's size comes before its bytes, so items are gathered in parts of about this size.
_PART_BYTES = 1024 * 1024


@dataclass(frozen=True)
class Manifest:
    id: str
    project: str
    created_at: str
    # Where the stack's counter of document ids stood.
    last_document_number: int
    layout: int = LAYOUT
    item_format: int = FORMAT


class Writer:
    """Add the objects first: a restore writes in the file's order, and no item may come before its object."""

    def __init__(self, tar: tarfile.TarFile) -> None:
        self._tar = tar
        self._parts = 0

    def add_object(self, one: OpenObject) -> None:
        self.add(_OBJECTS + one.key, one.size, one.stream)

    def add_items(self, lines: Iterable[bytes]) -> None:
        part = bytearray()
        for line in lines:
            part += line + b"\n"
            if len(part) >= _PART_BYTES:
                self._add_part(part)
                part.clear()
        self._add_part(part)

    def _add_part(self, part: bytearray) -> None:
        self._parts += 1
        self.add(f"{_ITEMS}{self._parts:06}.jsonl", len(part), io.BytesIO(part))

    def add(self, name: str, size: int, stream: Any) -> None:
        member = tarfile.TarInfo(name)
        member.size, member.mode = size, 0o600
        self._tar.addfile(member, stream)
        _forget_members(self._tar)


@contextmanager
def writing(file: IO[bytes], manifest: Manifest) -> Iterator[Writer]:
    # Bodies and most media are compressed already, so a higher level would only take longer.
    with (
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file) as packed,
        tarfile.open(fileobj=packed, mode="w|", bufsize=64 * 1024) as tar,
    ):
        writer, text = Writer(tar), json.dumps(asdict(manifest)).encode()
        writer.add(_MANIFEST, len(text), io.BytesIO(text))
        yield writer


def verify(file: IO[bytes]) -> Iterator[Manifest | OpenObject | RawItem]:
    """Like `read`, for a file that is not trusted yet. Only at its very end is it known to be whole."""
    try:
        yield from read(file)
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, ValueError, TypeError, LookupError) as error:
        raise Invalid(f"The file is damaged, incomplete or not a Copydesk backup ({error})") from error


def read(file: IO[bytes]) -> Iterator[Manifest | OpenObject | RawItem]:
    """The manifest, the objects and the items. An object can be read only until the next thing is taken."""
    file.seek(0)
    with gzip.GzipFile(fileobj=file) as packed, tarfile.open(fileobj=packed, mode="r|", bufsize=64 * 1024) as tar:
        manifest = None
        while member := tar.next():
            stream = cast("IO[bytes]", tar.extractfile(member) if member.isfile() else None)
            if manifest is None:
                yield (manifest := _manifest(member.name, stream))
            elif member.name.startswith(_OBJECTS):
                yield OpenObject(_own_key(member.name.removeprefix(_OBJECTS), manifest), member.size, stream)
            else:
                yield from (_own_item(item_json.loads(line), manifest) for line in stream)
            _forget_members(tar)
        # The checksum of all this is at the end of the gzip stream.
        while packed.read(_PART_BYTES):
            pass
        if manifest is None:
            raise ValueError("it is empty")


def _manifest(name: str, stream: IO[bytes]) -> Manifest:
    if name != _MANIFEST:
        raise ValueError(f"it does not begin with {_MANIFEST}")
    values = json.load(stream)
    if values["layout"] > LAYOUT or values["item_format"] > FORMAT:
        raise Invalid("This backup was made by a newer version of Copydesk. Upgrade, then restore it")
    return Manifest(**values)


def _own_key(key: str, manifest: Manifest) -> str:
    if key.split("/")[1] != manifest.project:
        raise ValueError("it holds an object of another project")
    return key


def _own_item(raw: RawItem, manifest: Manifest) -> RawItem:
    if not raw["pk"]["S"].startswith(f"{manifest.project}#"):
        raise ValueError("it holds an item of another project")
    return raw


def _forget_members(tar: Any) -> None:
    """The library would keep a list of them all."""
    tar.members.clear()
