"""Makes MiniStack's S3, which keeps each object in a file, safe to kill."""

import errno
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ministack.services import s3

from copydesk_cli.local.host import disk

_DISK_ERRORS = {errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.EROFS}


def adjust(written: Callable[[Path], None]) -> None:
    """`written` is told of each new file."""
    persist = s3._persist_object

    def write(name: str, content: Any, *, text: bool = False) -> None:
        _replace(Path(name), content.encode() if text else content)
        written(Path(name))

    def persist_and_forget(bucket: str, key: str, record: Any) -> None:
        persist(bucket, key, record)
        # A versioned bucket would also keep the bytes of every version in memory.
        if isinstance(record, dict) and record.get("body") is None:
            for version in s3._object_versions.get((bucket, key), ()):
                version["data"] = None

    s3._atomic_write = write
    s3._persist_object = persist_and_forget
    s3._fire_s3_event_async = _notify_at_once


def _replace(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{path.name}.tmp")
    try:
        with disk.create(partial) as file:
            file.write(content)
    except OSError as error:
        # MiniStack would only log it, and answer that the object is stored.
        if error.errno in _DISK_ERRORS:
            disk.give_up(path, error)
        raise
    # An object's size and ETag are in a second file, which is written next. If a kill comes between the two, the
    # next start works them out when that file is missing, but would believe an old one.
    if not path.name.endswith(".meta.json"):
        path.with_name(f"{path.name}.meta.json").unlink(missing_ok=True)
    partial.replace(path)


def _notify_at_once(bucket: str, key: str, event: str, *details: Any, **more: Any) -> None:
    """The message is then in the journal before the upload is acknowledged. MiniStack sends it from a thread."""
    if bucket in s3._bucket_notifications:
        s3._fire_s3_event(bucket, key, event, *details, sequencer=s3._next_event_sequencer(event), **more)
