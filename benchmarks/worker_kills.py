"""An import whose workers are killed again and again."""

import itertools
import os
import random
import signal
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from benchmarks.served import children
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_DOCUMENTS = 5000
_MOST_KILLS = 12


def measure(options: Options) -> Iterator[Figure]:
    entries = list(itertools.islice(options.entries(), _DOCUMENTS))
    pauses = random.Random(1)
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        jobs = driver.post_all(api, driver.request_bodies(entries))
        kills = 0
        while kills < _MOST_KILLS and not driver.status(api, jobs[-1])["finished"]:
            time.sleep(pauses.uniform(0.8, 2))
            for worker in _workers(stack.emulator.pid):
                with suppress(ProcessLookupError):
                    os.kill(worker, signal.SIGKILL)
                    kills += 1
        states = driver.wait_for(api, jobs)

        pages = stack.client("dynamodb").get_paginator("scan").paginate(TableName=stack.table)
        items = [item for page in pages for item in page["Items"] if "#doc#" in item["pk"]["S"]]
        stored = Counter(item["external_id"]["S"] for item in items if item["sk"]["S"] == "head")
        driver.expect(dict(states), {"published": _DOCUMENTS}, "The entries' states")
        driver.expect(stored, Counter(entry["id"] for entry in entries), "The documents")
        driver.expect(len(items), 2 * _DOCUMENTS, "Heads and revisions")
        time.sleep(5)
        (last,) = api.json("GET", f"{DOCUMENTS}/publicationEvents?reverse&limit=1")["results"]
        driver.expect(last["id"], _DOCUMENTS, "Publication events")
    yield Figure(f"Workers killed during an import of {_DOCUMENTS:,} documents", kills, "", at_least=1)
    yield Figure("Documents stored, each once, with one revision and one event", len(stored), "")


def _workers(emulator: int) -> list[int]:
    """Only the children of the emulator that this benchmark started."""
    return [pid for pid, command in children(emulator).items() if "ImportWorker" in command]
