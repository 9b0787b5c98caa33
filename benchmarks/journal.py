"""What the local stack's journal costs: the import rate with a data folder, against a stack that saves nothing."""

import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import Api
from copydesk_cli.local.stack import LocalStack

_WARM_UP = 300
# Many short rounds, as a shared machine's speed drifts by more than the journal costs.
_ROUND = 1000
_ROUNDS = 16
# For the stream's consumers to finish before the other stack is timed.
_REST_SECONDS = 2


def measure(options: Options) -> Iterator[Figure]:
    entries = options.entries()
    with tempfile.TemporaryDirectory() as folder, LocalStack(Path(folder)) as saving, LocalStack() as plain:
        warm_up = list(islice(entries, _WARM_UP))
        seconds = {saving: 0.0, plain: 0.0}
        for stack in seconds:
            _time_import(stack, warm_up)
        # In turns, and summed: a median would leave out the rounds in which the journal is folded.
        for number in range(_ROUNDS):
            batch = list(islice(entries, _ROUND))
            for stack in (saving, plain) if number % 2 else (plain, saving):
                seconds[stack] += _time_import(stack, batch)
    yield Figure("New published documents with the journal", _ROUND * _ROUNDS / seconds[saving], "a second")
    yield Figure("  against a stack that saves nothing", seconds[plain] / seconds[saving], "times", at_least=0.9)


def _time_import(stack: LocalStack, entries: Sequence[JsonObject]) -> float:
    bodies = list(driver.request_bodies(entries))
    time.sleep(_REST_SECONDS)
    with Api(stack.url, stack.token) as api:
        started = time.perf_counter()
        states = driver.wait_for(api, driver.post_all(api, bodies))
        seconds = time.perf_counter() - started
    driver.expect(dict(states), {"published": len(entries)}, "The entries' states")
    return seconds
