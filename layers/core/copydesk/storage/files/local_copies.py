"""Copies of recently viewed contents on the function's own disk, so that the next view needn't fetch them again.

An object's bytes never change, so a copy can't be stale. Callers still read the version first, so a deleted one is
never served. The files have no names, and vanish with the process.
"""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import BinaryIO

from copydesk.storage.files import objects
from copydesk.storage.files.content_items import ContentItem

# Lambda gives a function 512 MiB of disk, and 1,024 open files.
_MOST_BYTES = 384 * 1024 * 1024
_MOST_COPIES = 100
_CHUNK_BYTES = 256 * 1024

# Each copy and its size by object key, the most recently used last.
_copies: dict[str, tuple[BinaryIO, int]] = {}


def get(content: ContentItem) -> BinaryIO | None:
    """An open file, which the caller leaves open. None if the object has been deleted."""
    key = content.object_key
    copy = _copies.pop(key)[0] if key in _copies else _fetch(content)
    if copy:
        _copies[key] = copy, content.size
    return copy


def chunks(copy: BinaryIO) -> Iterator[bytes]:
    """All of its bytes. This keeps its own place in the file, so several readers don't disturb each other."""
    offset = 0
    while chunk := os.pread(copy.fileno(), _CHUNK_BYTES, offset):
        offset += len(chunk)
        yield chunk


@atexit.register
def clear() -> None:
    while _copies:
        _copies.popitem()[1][0].close()


def _fetch(content: ContentItem) -> BinaryIO | None:
    while _copies and (
        len(_copies) >= _MOST_COPIES or sum(size for _, size in _copies.values()) + content.size > _MOST_BYTES
    ):
        _copies.pop(next(iter(_copies)))[0].close()
    body = objects.open_stream(content.object_key)
    if body is None:
        return None
    with closing(body), ExitStack() as on_failure:
        copy = on_failure.enter_context(tempfile.TemporaryFile())
        shutil.copyfileobj(body, copy, _CHUNK_BYTES)
        copy.flush()
        on_failure.pop_all()
    return copy
