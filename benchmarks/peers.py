"""The local stack with everything on, against Kinto on PostgreSQL. They take turns, on the same articles."""

import statistics
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from benchmarks import kinto
from benchmarks.figures import Figure
from benchmarks.options import Options
from benchmarks.timed_imports import TimedImports
from copydesk.domain.json_values import JsonObject
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_ROUNDS = 5
_ARTICLES, _KINTOS_ARTICLES = 2000, 200
_LARGE_BATCH, _SMALL_BATCH = 500, 100


def measure(options: Options) -> Iterator[Figure]:
    entries, count, kintos_count = options.entries(), options.scaled(_ARTICLES), options.scaled(_KINTOS_ARTICLES)
    with (
        kinto.running() as peer,
        tempfile.TemporaryDirectory() as folder,
        LocalStack(Path(folder)) as stack,
        Api(stack.url, stack.token) as api,
    ):
        imports = TimedImports(stack, api)
        warm_up = list(islice(entries, _LARGE_BATCH))
        imports.run(warm_up, _LARGE_BATCH, "published")
        peer.rate(warm_up[:20], new=True)

        rounds: dict[str, list[float]] = defaultdict(list)
        cpu: dict[str, float] = defaultdict(float)
        in_both: list[JsonObject] = []
        for _ in range(_ROUNDS):
            batch = list(islice(entries, count))
            in_both += batch[:kintos_count]
            rounds["Kinto, new"].append(peer.rate(batch[:kintos_count], new=True))
            new = imports.run(batch, _LARGE_BATCH, "published")
            rounds["Kinto, unchanged"].append(peer.rate(batch[:kintos_count], new=False))
            rounds["unchanged"].append(imports.run(batch, _LARGE_BATCH, "skipped").rate)
            rounds["small"].append(imports.run(list(islice(entries, count)), _SMALL_BATCH, "published").rate)
            rounds["new"].append(new.rate)
            rounds["events"].append(new.events_lag)
            rounds["search"].append(new.search_lag)
            for name, seconds in new.cpu_seconds.items():
                cpu[name] += seconds

        yield from _import_figures({name: statistics.median(values) for name, values in rounds.items()}, count)
        for name, seconds in Counter(cpu).most_common():
            if (milliseconds := seconds * 1000 / (count * _ROUNDS)) >= 0.05:
                yield Figure(f"CPU for a new article: {name}", milliseconds, "ms")
        yield from _latencies(api, peer, in_both)


def _import_figures(median: dict[str, float], count: int) -> Iterator[Figure]:
    for kind, target in (("new", 4), ("unchanged", 10)):
        yield Figure(f"{kind.capitalize()} articles, in batches of {_LARGE_BATCH}", median[kind], "a second")
        yield Figure("  Kinto", median[f"Kinto, {kind}"], "a second")
        yield Figure("  against Kinto", median[kind] / median[f"Kinto, {kind}"], "times", at_least=target)
    yield Figure(f"New articles, in batches of {_SMALL_BATCH}", median["small"], "a second")
    yield Figure(f"  against batches of {_LARGE_BATCH}", median["small"] / median["new"], "times", at_least=0.7)
    yield Figure(f"After an import of {count:,} has finished, until its last event", median["events"], "s")
    yield Figure("  and until search finds all of it", median["search"], "s")


def _latencies(api: Api, peer: kinto.Kinto, entries: Sequence[JsonObject]) -> Iterator[Figure]:
    """Each request is the first for its document, so no cache helps."""

    def path(entry: JsonObject) -> str:
        (found,) = api.json("GET", f"{DOCUMENTS}/documents", params={"externalId": entry["id"]})["results"]
        return f"{DOCUMENTS}/documents/{found['documentId']}"

    edit = {"commands": [{"operation": "setMetadataProperty", "propertyName": "description", "value": "Edited"}]}
    located = [(entry, path(entry)) for entry in entries]
    edits = [
        (partial(api.request, "PATCH", f"{path}/commands", json=edit), partial(peer.edit, entry, "Edited"))
        for entry, path in located[0::2]
    ]
    reads = [
        (partial(api.request, "GET", f"{path}/latestPublication"), partial(peer.read, entry))
        for entry, path in located[1::2]
    ]
    for name, pairs in (("A read", reads), ("An edit", edits)):
        samples = [[_milliseconds(request) for request in pair] for pair in pairs]
        ours, theirs = map(statistics.median, zip(*samples, strict=True))
        yield Figure(f"{name}, uncached", ours, "ms")
        yield Figure("  Kinto", theirs, "ms")
        yield Figure("  against Kinto", ours / theirs, "times", at_most=1)


def _milliseconds(request: Callable[[], object]) -> float:
    started = time.perf_counter()
    request()
    return (time.perf_counter() - started) * 1000
