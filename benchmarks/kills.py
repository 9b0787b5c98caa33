"""The whole local stack, killed with SIGKILL again and again while clients write to it."""

import json
import random
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import httpx
from botocore.exceptions import BotoCoreError

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from benchmarks.served import Served
from benchmarks.writers import Dropper, Editor, Importer, Uploader, Writer
from copydesk_cli.api import DOCUMENTS, Api, Unreachable
from copydesk_cli.local.host import SAVE_PATH
from copydesk_cli.local.stack import LocalStack

_KILLS_UNDER_WRITES = 20
# After these kills, the next start is killed too, as it writes its snapshot.
_KILLED_STARTS = {3, 15}
# These kills come as the journal is being folded into a snapshot.
_KILLED_FOLDS = {2, 12}


def measure(options: Options) -> Iterator[Figure]:
    chance, kills = random.Random(1), options.scaled(_KILLS_UNDER_WRITES)
    with tempfile.TemporaryDirectory() as temporary, _receiver() as (webhook, announced):
        folder = Path(temporary)
        importer = Importer(options.entries(), webhook)
        writers = [importer, Dropper(), Editor(), Uploader()]
        in_snapshot = 0
        _kill_start(folder, when=(folder / "s3").exists)
        for number in range(kills):
            _kill_under_writes(folder, writers, chance.uniform(0, 3), in_fold=number in _KILLED_FOLDS)
            in_snapshot += _writing_snapshot(folder)
            if number in _KILLED_STARTS:
                _kill_start(folder, when=lambda: _writing_snapshot(folder))
                in_snapshot += _writing_snapshot(folder)
            (folder / "state.partial").unlink(missing_ok=True)
        with LocalStack(folder) as stack, Api(stack.url, stack.token) as api:
            documents = _check(stack, api, writers, importer)
            _wait_until(lambda: announced >= set(importer.jobs), "every job's webhook")
    yield Figure("Kills of the whole stack under writes", kills, "")
    yield Figure("Kills, there or in a start, that cut a snapshot short", in_snapshot, "", at_least=1)
    for writer in writers:
        yield Figure(f"Acknowledged writes, all kept: {type(writer).__name__}", writer.acknowledged, "")
    yield Figure("Published documents, each once and with one event", documents, "")


def _writing_snapshot(folder: Path) -> bool:
    return (folder / "state.partial").exists()


def _kill_start(folder: Path, when: Callable[[], bool]) -> None:
    served = Served(folder)
    try:
        _wait_until(when, "the moment to kill")
    finally:
        served.kill()


def _kill_under_writes(folder: Path, writers: list[Writer], seconds: float, *, in_fold: bool) -> None:
    served = Served(folder)
    with ThreadPoolExecutor(len(writers) + 1) as pool:
        try:
            connection = served.wait_until_ready()
            before = {writer: writer.acknowledged for writer in writers}
            running = [pool.submit(_write_until_killed, writer, connection) for writer in writers]
            # On a slow machine the functions would otherwise still be starting.
            _wait_until(
                lambda: all(one.acknowledged > before[one] for one in writers) or any(one.done() for one in running),
                "a write of each kind",
            )
            time.sleep(seconds)
            if in_fold:
                fold = pool.submit(httpx.post, connection["awsEndpoint"] + SAVE_PATH, trust_env=False, timeout=None)
                _wait_until(lambda: _writing_snapshot(folder) or fold.done(), "a fold")
        finally:
            served.kill()
    for writer in running:
        writer.result()


def _write_until_killed(writer: Writer, connection: Any) -> None:
    with Api(connection["url"], connection["token"]) as api, suppress(Unreachable, BotoCoreError):
        while True:
            writer.write(api, connection)


def _check(stack: LocalStack, api: Api, writers: list[Writer], importer: Importer) -> int:
    # This repeats what was under way at the last kill.
    for writer in writers:
        writer.write(api, stack.connection)
    driver.expect(driver.wait_for(api, importer.jobs)["failed"], 0, "Failed entries")
    _wait_until(lambda: _queues_are_empty(stack), "empty queues")
    pages = stack.client("dynamodb").get_paginator("scan").paginate(TableName=stack.table)
    heads = [item for page in pages for item in page["Items"] if item["kind"]["S"] == "document"]
    for writer in writers:
        writer.check(api, Counter(head["external_id"]["S"] for head in heads))
    published = [head for head in heads if "published_key" in head]
    driver.expect({head["version"]["N"] for head in published}, {"1"}, "Versions of the imported documents")
    _wait_until(lambda: len(_announced_documents(api)) >= len(published), "every event")
    ids = Counter(int(head["pk"]["S"].rsplit("#", 1)[1]) for head in published)
    driver.expect(Counter(_announced_documents(api)) == ids, True, "One event for each publication")
    return len(published)


def _announced_documents(api: Api) -> list[int]:
    events: list[Any] = []
    while page := api.json("GET", f"{DOCUMENTS}/publicationEvents?limit=1000&id.gt={len(events)}")["results"]:
        events += page
    return [event["documentId"] for event in events]


def _queues_are_empty(stack: LocalStack) -> bool:
    sqs = stack.client("sqs")
    counts = ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"]
    answers = (sqs.get_queue_attributes(QueueUrl=url, AttributeNames=counts) for url in sqs.list_queues()["QueueUrls"])
    return all(set(answer["Attributes"].values()) == {"0"} for answer in answers)


def _wait_until(condition: Callable[[], bool], what: str) -> None:
    driver.wait_until(condition, what, pause=0.005)


@contextmanager
def _receiver() -> Iterator[tuple[str, set[str]]]:
    """A webhook's address, and the jobs that it was told of."""
    jobs: set[str] = set()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            with suppress(ConnectionError, ValueError):
                jobs.add(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["id"])
                self.send_response_only(204)
                self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", jobs
        server.shutdown()
