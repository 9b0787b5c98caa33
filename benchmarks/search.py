"""Search on a large index: the engine against SQLite's FTS5, a request against a listing, and what a change takes.

The emulator can't hold so many documents, so only the newest are imported. The rest go straight into the index, by
the indexer's own code. They sort last, so every hit that a request returns is a stored document.
"""

import random
import re
import sqlite3
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk import settings
from copydesk.domain.documents.document import Actor, Body, Document, Publication, PublicationDates
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.domain.search.entries import Entry, Role, document_entry
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.queries import SearchQuery
from copydesk.domain.search.sorting import Place
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project, get_project
from copydesk.storage.search import manifests, mirror
from copydesk.storage.search.commits import Commit
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import DEFAULT_PROJECT, LocalStack

ARTICLES, IMPORTED = 100_000, 1000
_ONE_COMMIT = 12_500
_FIRST_PADDING_ID = 10**9
_LONG_AGO = Instant("1900-01-01T00:00:00.000Z")
# How many of the commonest words, and of the commonest phrases of each length, are searched for.
_COMMONEST = 5
_ENGINE_ROUNDS, _REQUESTS, _EDITS = 2, 60, 10
_PATIENCE_SECONDS = 120


def measure(options: Options) -> Iterator[Figure]:
    count = options.scaled(ARTICLES)
    imported = list(islice(options.entries(), min(IMPORTED, count // 2)))
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(sqlite3.connect(Path(folder, "fts5"), check_same_thread=False)) as database,
        LocalStack() as stack,
        Api(stack.url, stack.token) as api,
        stack.storage(),
    ):
        settings.use(replace(settings.current(), index_bucket=stack.outputs["IndexBucketName"]))
        jobs = driver.post_all(api, driver.request_bodies(imported))
        driver.wait_for(api, jobs)
        lag = _seconds_until(partial(_finds, api, len(imported), fields="id"))
        yield Figure(f"From the end of an import of {len(imported):,} until all can be found", lag, "s")
        project = get_project(DEFAULT_PROJECT)
        started = time.process_time()
        _pad(project, database, imported, count - len(imported))
        yield Figure(f"Indexing {count:,} articles in both engines", time.process_time() - started, "CPU s")
        yield from _fetching(project)
        yield from _engines(project, database, imported)
        yield from _requests(api)
        yield from _edits(api, [log["document_id"] for log in driver.status(api, jobs[0], _EDITS + 1)["logs"]])


def _pad(project: Project, database: sqlite3.Connection, models: list[JsonObject], count: int) -> None:
    """Each added article has the title of one model, and paragraphs drawn from all of them."""
    chance, viewer = random.Random(1), reading.viewer(project, ReadOptions())
    components = [{"id": "c", **one} for model in models for one in model["content"][1:]]
    dates = PublicationDates(_LONG_AGO, _LONG_AGO, _LONG_AGO)

    def entry(number: int, model: JsonObject, content: list[JsonObject]) -> Entry:
        document = Document(project.name, _FIRST_PADDING_ID + number, "", "", _LONG_AGO, _LONG_AGO, Actor("token", ""))
        published = replace(document, content_type="article", publication=Publication(1, 1, _LONG_AGO), dates=dates)
        body = Body(model["title"], model.get("metadata", {}), content)
        return document_entry(viewer, published, body, [Role.DRAFT, Role.PUBLICATION])

    def to_fts5(entries: list[Entry]) -> None:
        with database:
            database.executemany("INSERT INTO texts VALUES (?, ?)", ((e.title, "\n".join(e.passages)) for e in entries))

    database.execute("PRAGMA synchronous = OFF")
    database.execute("CREATE VIRTUAL TABLE texts USING fts5(title, text, content='', tokenize='porter unicode61')")
    to_fts5([entry(0, model, [{"id": "c", **one} for one in model["content"]]) for model in models])
    for start in range(0, count, _ONE_COMMIT):
        drawn = ((number, chance.choice(models)) for number in range(start, min(count, start + _ONE_COMMIT)))
        entries = [entry(n, model, chance.sample(components, len(model["content"]) - 1)) for n, model in drawn]
        with ThreadPoolExecutor(1) as beside:
            other = beside.submit(to_fts5, entries)
            commit = Commit(project.name)
            assert commit.serving is not None
            commit.serving = commit.changed(commit.serving, [one.subject for one in entries], entries)
            commit.finish()
            other.result()


def _serving(project: Project) -> manifests.Index:
    index = mirror.mirror_of(project.name).refresh().serving
    assert index is not None
    return index


def _fetching(project: Project) -> Iterator[Figure]:
    mirror.forget_all()
    started = time.perf_counter()
    index = _serving(project)
    mirror.mirror_of(project.name).reader(index, _PATIENCE_SECONDS)
    seconds, size = time.perf_counter() - started, _size(index.parts)
    yield Figure(f"The index, in {len(index.segments)} segments", size / 1e6, "MB")
    yield Figure("  for each article", size / index.entries / 1000, "KB")
    yield Figure("  fetched from the emulator and opened", seconds, "s")


def _commonest(models: list[JsonObject], length: int) -> list[str]:
    words = re.findall(r"[a-z]+", " ".join(str(one.get("content", "")) for model in models for one in model["content"]))
    phrases = Counter(zip(*(words[start:] for start in range(length)), strict=False))
    return [f'"{" ".join(phrase)}"' if length > 1 else phrase[0] for phrase, _ in phrases.most_common(_COMMONEST)]


def _engines(project: Project, database: sqlite3.Connection, models: list[JsonObject]) -> Iterator[Figure]:
    """Each finds its ten best and counts all matches, as a request does."""
    reader = mirror.mirror_of(project.name).reader(_serving(project), _PATIENCE_SECONDS)

    def ours(text: str) -> int:
        query = SearchQuery.parse({"search": text, "sort": ["relevance"]})
        return len(
            reader.find(query.as_search(Role.PUBLICATION, plan_for(project.config).publication_keys), Place(), 10)[0]
        )

    def fts5(text: str) -> int:
        best = "SELECT rowid FROM texts WHERE texts MATCH ? ORDER BY bm25(texts, 4, 1) LIMIT 10"
        database.execute("SELECT count(*) FROM texts WHERE texts MATCH ?", [text]).fetchall()
        return len(database.execute(best, [text]).fetchall())

    def milliseconds(engine: Callable[[str], int], texts: list[str]) -> float:
        started = time.process_time()
        driver.expect([engine(text) for text in texts], [10] * len(texts), "The numbers of hits")
        return (time.process_time() - started) * 1000 / len(texts)

    for length, kind, target in ((1, "words", 10), (2, "two-word phrases", 10), (3, "three-word phrases", None)):
        texts = _commonest(models, length)
        rounds = [(milliseconds(ours, texts), milliseconds(fts5, texts)) for _ in range(_ENGINE_ROUNDS)]
        own_ms, fts5_ms = map(min, zip(*rounds, strict=True))
        name = f"Commonest {kind}: {own_ms:.1f} ms against FTS5's {fts5_ms:.0f}"
        yield Figure(name, fts5_ms / own_ms, "times", at_least=target)


def _requests(api: Api) -> Iterator[Figure]:
    def milliseconds(route: str, **parameters: str) -> float:
        started = time.perf_counter()
        page = api.json("GET", f"{DOCUMENTS}/{route}", params={"limit": 10, **parameters})
        driver.expect(len(page["results"]), 10, "The number of results")
        return (time.perf_counter() - started) * 1000

    search = partial(milliseconds, "publications/search", search="which")
    yield Figure("The first search since the index grew, which fetches it", search(), "ms")
    samples = [(search(), milliseconds("documents/latestPublications")) for _ in range(_REQUESTS)]
    search_ms, listing_ms = map(statistics.median, zip(*samples, strict=True))
    name = f"A warm search for 10: {search_ms:.0f} ms against a listing's {listing_ms:.0f}"
    yield Figure(name, search_ms / listing_ms, "times", at_most=1.5)


def _edits(api: Api, document_ids: list[int]) -> Iterator[Figure]:
    delays, uploads = [], []
    for document_id in document_ids:
        word, before = f"edited{document_id}", manifests.read(DEFAULT_PROJECT).parts
        title = {"operation": "setMetadataProperty", "propertyName": "title", "value": word}
        commands = {"commands": [{"operation": "setTitle", "value": word}, title, {"operation": "publish"}]}
        api.request("PATCH", f"{DOCUMENTS}/documents/{document_id}/commands", json=commands)
        delays.append(_seconds_until(partial(_finds, api, 1, search=word)))
        after = manifests.read(DEFAULT_PROJECT).parts
        uploads.append(_size([part for part in after if part not in before]))
    yield Figure("The first change is found after the indexer has fetched the index", delays[0], "s")
    yield Figure(f"A change is found, the slowest of the next {len(delays) - 1}", max(delays[1:]), "s", at_most=5)
    yield Figure(
        f"One edit uploads {max(uploads) / 1000:.0f} KB at most",
        100 * max(uploads) / _size(after),
        "% of all",
        at_most=1,
    )


def _finds(api: Api, total: int, **parameters: str) -> bool:
    return bool(api.json("GET", f"{DOCUMENTS}/publications/search", params=parameters)["total"] == total)


def _seconds_until(holds: Callable[[], bool]) -> float:
    started = time.perf_counter()
    while not holds():
        driver.expect(time.perf_counter() - started < _PATIENCE_SECONDS, True, "Found in time")
        time.sleep(0.05)
    return time.perf_counter() - started


def _size(parts: list[manifests.Part]) -> int:
    return sum(part.size for part in parts)
