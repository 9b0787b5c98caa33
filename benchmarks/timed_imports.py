"""An import on the local stack, followed until its events and its search entries are there too."""

import os
import re
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks import driver
from benchmarks.served import children
from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack


class Timing(NamedTuple):
    # Entries a second, from the first request to the last finished job.
    rate: float
    # Seconds from then on.
    events_lag: float
    search_lag: float
    # Of the emulator and of each function, until all was done.
    cpu_seconds: dict[str, float]


class TimedImports:
    def __init__(self, stack: LocalStack, api: Api) -> None:
        self._stack, self._api = stack, api
        self._published = 0

    def run(self, entries: Sequence[JsonObject], batch: int, state: str) -> Timing:
        """Every entry must end in `state`."""
        bodies = list(driver.request_bodies(entries, batch))
        cpu_before, started = self._cpu_seconds(), time.perf_counter()
        states = driver.wait_for(self._api, driver.post_all(self._api, bodies))
        finished = time.perf_counter()
        driver.expect(dict(states), {state: len(entries)}, "The entries' states")
        self._published += states["published"]
        seen_at: dict[str, float] = {}

        def has_all() -> bool:
            for name, is_there in (("events", self._has_events), ("search", self._is_indexed)):
                if name not in seen_at and is_there():
                    seen_at[name] = time.perf_counter()
            return len(seen_at) == 2

        driver.wait_until(has_all, "events and search")
        cpu = {name: seconds - cpu_before.get(name, 0) for name, seconds in self._cpu_seconds().items()}
        rate = len(entries) / (finished - started)
        return Timing(rate, seen_at["events"] - finished, seen_at["search"] - finished, cpu)

    def _has_events(self) -> bool:
        return bool(self._api.json("GET", f"{DOCUMENTS}/publicationEvents?id.gte={self._published}")["results"])

    def _is_indexed(self) -> bool:
        found = self._api.json("GET", f"{DOCUMENTS}/publications/search", params={"limit": 1, "fields": "id"})
        return bool(found["total"] >= self._published)

    def _cpu_seconds(self) -> dict[str, float]:
        emulator = self._stack.emulator.pid
        names = {pid: _function_in(command) for pid, command in children(emulator).items()} | {emulator: "emulator"}
        seconds: dict[str, float] = defaultdict(float)
        for pid, name in names.items():
            with suppress(OSError):
                fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
                seconds[name] += (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
        return seconds


def _function_in(command: str) -> str:
    """The emulator runs a function from a folder with its name."""
    found = re.search(r"-copydesk-([A-Za-z]+)-", command)
    return found[1] if found else "other"
