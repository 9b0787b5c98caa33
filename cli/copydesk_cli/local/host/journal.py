"""Keeps what the emulator has acknowledged, whenever its process is killed.

Before any answer leaves, what has changed is appended to a journal as one line, so a transaction is there whole or
not at all. Now and then the journal is folded: a new one is begun, a new snapshot replaces the old, and only then are
the older journals removed. The snapshot names the first journal that it doesn't contain.
"""

import asyncio
import json
import logging
from pathlib import Path
from typing import BinaryIO

from copydesk_cli.local.host import changes, disk, snapshot

SYNC_SECONDS = 0.5
# A journal is folded once it is larger than both this and the snapshot, so folding never writes much more than it does.
FOLD_BYTES = 16 * 1024 * 1024

logger = logging.getLogger("copydesk.journal")


class Journal:
    def __init__(self, snapshot_file: Path) -> None:
        """Loads the snapshot and the journals beside it."""
        self._snapshot_file = snapshot_file
        self._number = 0
        # None until there is a snapshot for it to continue.
        self._file: BinaryIO | None = None
        self._unsynced: set[Path] = set()
        self._folding = asyncio.Lock()
        self._fold_at = FOLD_BYTES
        if snapshot_file.exists():
            self._recover()
        elif self._numbers():
            raise ValueError(f"{snapshot_file} is missing. Put it back, or delete the folder to start afresh")
        self._tracker = changes.ChangeTracker()

    def commit(self) -> None:
        """Once this returns, the changes so far outlast the process."""
        if (changed := self._tracker.take()) and self._file:
            try:
                self._file.write(changes.as_line(changed))
                self._file.flush()
            except OSError as error:
                disk.give_up(self._path(self._number), error)
            self.sync_soon(self._path(self._number))

    def sync_soon(self, path: Path) -> None:
        self._unsynced.add(path)

    async def fold(self) -> None:
        async with self._folding:
            self.commit()
            state = snapshot.Snapshot(next_journal=self._number + 1)
            if self._file:
                self._begin_next()
                await asyncio.to_thread(state.write, self._snapshot_file)
            else:
                # The first snapshot is small, and no journal may be there without it.
                state.write(self._snapshot_file)
                self._begin_next()
            for number in self._numbers()[:-1]:
                self._path(number).unlink()
            self._fold_at = max(FOLD_BYTES, self._snapshot_file.stat().st_size)

    async def maintain(self) -> None:
        """Syncs and folds for as long as the stack runs."""
        await asyncio.gather(self._keep_synced(), self._keep_short())

    async def _keep_synced(self) -> None:
        while True:
            await asyncio.sleep(SYNC_SECONDS)
            paths, self._unsynced = self._unsynced, set()
            if paths:
                await asyncio.to_thread(_sync_with_folders, paths)

    async def _keep_short(self) -> None:
        while True:
            await asyncio.sleep(SYNC_SECONDS)
            if self._file and self._file.tell() > self._fold_at:
                await self.fold()

    def _recover(self) -> None:
        first = snapshot.load(self._snapshot_file)
        numbers = [number for number in self._numbers() if number >= first]
        if recovered := sum(_replay(self._path(number)) for number in numbers):
            logger.warning("The last run ended without saving. Its journal brought back %d changes", recovered)
        snapshot.resume()
        # A new file, since the last one may end in half a line.
        self._number = max(numbers, default=first - 1)
        self._begin_next()

    def _begin_next(self) -> None:
        if self._file:
            self._file.close()
        self._number += 1
        self._file = disk.create(self._path(self._number))

    def _path(self, number: int) -> Path:
        return self._snapshot_file.with_name(f"journal-{number}.jsonl")

    def _numbers(self) -> list[int]:
        numbers = (path.stem.removeprefix("journal-") for path in self._snapshot_file.parent.glob("journal-*.jsonl"))
        return sorted(int(number) for number in numbers if number.isdecimal())


def _replay(path: Path) -> int:
    count = 0
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if not line.endswith(b"\n"):
                # The process died while it wrote this, so it was never acknowledged.
                break
            try:
                changed = json.loads(line)
            except ValueError as error:
                raise ValueError(
                    f"{path} is damaged in line {number}. To start without the changes from there on, "
                    "delete that line, the lines after it and any journal with a higher number"
                ) from error
            for change in changed:
                changes.apply(change)
            count += len(changed)
    return count


def _sync_with_folders(paths: set[Path]) -> None:
    for path in paths | {path.parent for path in paths}:
        disk.sync(path)
