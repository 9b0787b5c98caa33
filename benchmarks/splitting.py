"""How the time and the memory of splitting a dropped file grow with its length.

It runs what the drop function runs, up to the segments: reading, parsing and cutting. S3 and the queue are left out.
The file is made up as it is read, from a thousand articles in turn, since a million of them would fill 7.8 GB.
"""

import io
import itertools
import json
import multiprocessing
import re
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.entry_files.reader import Reader
from copydesk.storage.imports import segments

# What stands before the entries, between them, and after them.
LAYOUTS = {
    "lines": (b"", b"\n", b"\n"),
    "array": (b"[", b",", b"]"),
    "request": (b'{"documents":[', b",", b'],"systemName":"benchmark"}'),
}
_ROUND = 1000


@dataclass(frozen=True)
class Splitting:
    entries: int
    megabytes: float
    cpu_seconds: float
    peak_megabytes: float


class _MadeUpFile(io.RawIOBase):
    def __init__(self, parts: list[bytes], offset: int) -> None:
        self._parts, self._rest, self._to_skip = iter(parts), memoryview(b""), offset

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest and (part := next(self._parts, None)) is not None:
            self._rest = memoryview(part)[self._to_skip :]
            self._to_skip = max(self._to_skip - len(part), 0)
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def measure(options: Options) -> Iterator[Figure]:
    short, long = split(options, 100_000), split(options, 1_000_000)
    for run in (short, long):
        yield Figure(f"Splitting {run.entries:,} entries ({run.megabytes:,.0f} MB): CPU", run.cpu_seconds, "s")
        yield Figure(f"Splitting {run.entries:,} entries: peak", run.peak_megabytes, "MB", at_most=256)
    yield Figure("Ten times the entries take", long.cpu_seconds / short.cpu_seconds, "times", at_most=12)


def split(options: Options, count: int, layout: str = "lines") -> Splitting:
    """In a process of its own, so that the peak is this run's. `count` is rounded up to thousands."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_split, options, count, layout).result()


def _split(options: Options, count: int, layout: str) -> Splitting:
    before, between, after = LAYOUTS[layout]
    one_round = between.join(json.dumps(entry).encode() for entry in itertools.islice(options.entries(), _ROUND))
    parts = [before, one_round, *[between, one_round] * ((count - 1) // _ROUND), after]

    started = time.process_time()
    reader, _ = Reader.begin(lambda offset: io.BufferedReader(_MadeUpFile(parts, offset)))
    submissions = (segments.Submission.of(record.entry, record.line) for record in reader if not record.problem)
    entries = sum(map(len, segments.cut(submissions)))
    seconds = time.process_time() - started

    # This process's own high-water mark. The system's figure for it would start from its parent's.
    (peak_kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return Splitting(entries, sum(map(len, parts)) / 1e6, seconds, int(peak_kilobytes) / 1024)
