"""The emulator's whole state in one file.

The first line describes the resources: tables, queues with their messages, functions, roles. In format 1 it holds the
items too, and is the only line. In format 2 they follow as lines of changes, and an empty list ends the file.

MiniStack's own saving leaves out the table's stream, and only logs a failure: after a failed load it would start
empty, and later overwrite the data. Here a failure stops the process and leaves the file alone.
"""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ministack import app as ministack
from ministack.core import persistence
from ministack.services import dynamodb, lambda_svc, sqs

from copydesk_cli.local.host import changes, disk, streams

FORMAT = 2
# Encoding a line holds up the event loop, so lines are short.
_CHANGES_IN_A_LINE = 200

_prune_code = lambda_svc._prune_orphan_code_blobs


def adjust() -> None:
    """Keeps the port, which changes between runs, out of the URLs that queues are stored under."""
    sqs.DEFAULT_HOST, sqs.DEFAULT_PORT = "sqs.invalid", "80"
    sqs._CANONICAL_NETLOC = "sqs.invalid:80"
    # Answers then name the address that the caller used.
    sqs._HOST_EXPLICIT = False


class Snapshot:
    """The state at the moment it is made, on the event loop. A thread can write it while requests go on."""

    def __init__(self, next_journal: int) -> None:
        self._code_in_use: set[str] = set()
        # The file on disk needs its functions' code until this one has replaced it.
        lambda_svc._prune_orphan_code_blobs = self._code_in_use.update
        with _without_items():
            services = {name: get_state() for name, get_state in ministack._build_persistence_save_dict().items()}
        starts = [
            {"table": table, "position": streams.undelivered(table)[0], "records": []}
            for table, _ in dynamodb._stream_records.all_items()
        ]
        resources = {"format": FORMAT, "journal": next_journal, "services": services, "streams": starts}
        self._resources = json.dumps(resources, default=persistence._json_default).encode() + b"\n"
        self._changes = changes.everything()

    def write(self, path: Path) -> None:
        partial = path.with_suffix(".partial")
        with disk.create(partial) as file:
            file.write(self._resources)
            while line := list(islice(self._changes, _CHANGES_IN_A_LINE)):
                file.write(changes.as_line(line))
            file.write(changes.as_line([]))
        disk.sync(partial)
        partial.replace(path)
        disk.sync(path.parent)
        _prune_code(self._code_in_use)


@contextmanager
def _without_items() -> Iterator[None]:
    """MiniStack would make a deep copy of every item."""
    with dynamodb._lock:
        tables = [(table, table["items"]) for table in dynamodb._tables.all_values()]
        try:
            for table, _ in tables:
                table["items"] = {}
            yield
        finally:
            for table, items in tables:
                table["items"] = items


def load(path: Path) -> int:
    """Returns the number of the first journal that is not in the snapshot."""
    with path.open("rb") as file:
        resources = _decode(path, file.readline(), object_hook=persistence._json_object_hook)
        if resources["format"] > FORMAT:
            raise ValueError(f"{path} was written by a newer version of Copydesk")
        for name, saved in resources["services"].items():
            if saved:
                ministack._get_module(ministack._state_map[name]).load_persisted_state(saved)
        for stream in resources["streams"]:
            dynamodb._stream_records.set_scoped(*stream["table"], stream["records"])
            dynamodb._stream_trimmed.set_scoped(*stream["table"], stream["position"])
        while resources["format"] > 1 and (line := _decode(path, file.readline())):
            for change in line:
                changes.apply(change)
    for table in dynamodb._tables.all_values():
        dynamodb._update_counts(table)
    return int(resources.get("journal", 1))


def _decode(path: Path, line: bytes, **options: Any) -> Any:
    try:
        return json.loads(line, **options)
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}") from error


def resume() -> None:
    """The functions that had received messages ended with the last run. No message expires while a stack is off."""
    for table, _ in dynamodb._stream_records.all_items():
        streams.drop_delivered(table, keep_seconds=0)
    now = time.time()
    for queue in sqs._queues.all_values():
        for message in queue["messages"]:
            message["enqueued_at"] = now
            if message["receive_count"]:
                message["visible_at"] = now
