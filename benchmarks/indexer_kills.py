"""An indexer that is killed again and again in the middle of its work, while someone searches."""

import itertools
import os
import random
import signal
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from benchmarks.served import children
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_ROUNDS, _ENTRIES_A_ROUND = 18, 20
_PATIENCE_SECONDS = 120
# Tantivy keeps a file of this kind open for each segment that it is writing or merging into.
_WRITING = "copydesk-index-*/*/view-*/*.pos"


def measure(options: Options) -> Iterator[Figure]:
    entries, chance, kills, done = options.entries(), random.Random(1), Counter[str](), Event()
    with (
        LocalStack() as stack,
        Api(stack.url, stack.token) as api,
        ThreadPoolExecutor(1) as beside,
    ):
        _wait_until_indexed(api, 0)
        searching = beside.submit(_keep_searching, api, done)
        try:
            for number in range(1, _ROUNDS + 1):
                batch = itertools.islice(entries, _ENTRIES_A_ROUND)
                driver.post_all(api, driver.request_bodies(batch))
                if moment := _await_moment(stack.folder.scratch, may_be_a_commit=chance.random() < 0.3):
                    kills[moment] += _kill_indexers(stack.emulator.pid)
                _wait_until_indexed(api, number * _ENTRIES_A_ROUND)
        finally:
            done.set()
        kept = _contents(api)
        asked_at = api.json("POST", f"{DOCUMENTS}/searchIndex")["askedAt"]
        _wait_until_indexed(api, _ROUNDS * _ENTRIES_A_ROUND, started_since=asked_at)
        driver.expect(kept, _contents(api), "What the index finds, against one built afresh")
    yield Figure("Indexers killed while they wrote a segment", kills["commit"], "", at_least=1)
    yield Figure("Indexers killed while they merged segments", kills["merge"], "", at_least=1)
    yield Figure("Searches meanwhile, all answered, with a total that never fell", searching.result(), "", at_least=1)


def _await_moment(disk: Path, *, may_be_a_commit: bool) -> str | None:
    """Watches the indexer's folder for a while. In a merge, it has several segments there."""
    deadline = time.monotonic() + 3
    while time.monotonic() < deadline:
        with suppress(OSError):
            # A segment that Tantivy has only been given to read has a second link.
            links = [file.stat().st_nlink for file in disk.glob(_WRITING)]
            if 1 in links and (may_be_a_commit or len(links) > 8):
                return "merge" if len(links) > 8 else "commit"
        time.sleep(0.002)
    return None


def _kill_indexers(emulator: int) -> int:
    """Only the children of the emulator that this benchmark started."""
    indexers = [pid for pid, command in children(emulator).items() if "Indexer" in command]
    for pid in indexers:
        os.kill(pid, signal.SIGKILL)
    return len(indexers)


def _keep_searching(api: Api, done: Event) -> int:
    totals = []
    while not done.wait(0.1):
        totals.append(api.json("GET", f"{DOCUMENTS}/publications/search?search=the&limit=1")["total"])
    driver.expect(totals, sorted(totals), "The totals")
    return len(totals)


def _wait_until_indexed(api: Api, entries: int, started_since: str = "") -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        index = api.json("GET", f"{DOCUMENTS}/searchIndex").get("serving")
        if index and index["entries"] == entries and index["startedAt"] >= started_since:
            return
        driver.expect(time.monotonic() < deadline, True, "Indexed in time")
        time.sleep(0.2)


def _contents(api: Api) -> list[list[int]]:
    def found(text: str) -> Iterator[int]:
        for offset in range(0, _ROUNDS * _ENTRIES_A_ROUND, 100):
            asked = {"search": text, "fields": "id", "limit": 100, "offset": offset}
            page = api.json("GET", f"{DOCUMENTS}/publications/search", params=asked)
            yield from (one["documentId"] for one in page["results"])

    return [list(found(text)) for text in ("", "the", '"in a"', '"which of the"')]
