"""A client of a running stack, for benchmarks."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from copydesk.domain.json_values import JsonObject, dump_json
from copydesk_cli.api import DOCUMENTS, Api

_REQUEST_BYTES = 4_000_000
_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 900


class Unavailable(Exception):
    """A benchmark needs a program that is not installed. The message says how to get it."""


def request_bodies(entries: Iterable[JsonObject], most: int | None = None) -> Iterator[bytes]:
    """Requests of `most` entries, or about as large as `copydesk import` makes them."""
    batch: list[bytes] = []
    size = 0
    for encoded in map(dump_json, entries):
        if batch and (len(batch) == most or size + len(encoded) > _REQUEST_BYTES):
            yield _body(batch)
            batch, size = [], 0
        batch.append(encoded)
        size += len(encoded) + 1
    yield _body(batch)


def _body(batch: list[bytes]) -> bytes:
    return b'{"systemName":"benchmark","documents":[%b]}' % b",".join(batch)


def post_all(api: Api, bodies: Iterable[bytes]) -> list[str]:
    return [api.json("POST", f"{DOCUMENTS}/import/documents", content=body)["id"] for body in bodies]


def status(api: Api, job: str, logs: int = 0) -> Any:
    return api.json("GET", f"{DOCUMENTS}/import/documents/status", params={"id": job, "limit": logs})


def wait_for(api: Api, jobs: Iterable[str]) -> Counter[str]:
    """How many entries ended in each state. Raises unless every job succeeds."""
    states: Counter[str] = Counter()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for job in jobs:
        while not (result := status(api, job))["finished"] and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        if result["state"] != "success":
            raise RuntimeError(f"A job did not succeed: {result}")
        states += Counter(result["overview"]["details"])
    return states


def wait_until(condition: Callable[[], bool], what: str, pause: float = _POLL_SECONDS) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise RuntimeError(f"Waited in vain for {what}")
        time.sleep(pause)


def expect(actual: object, expected: object, what: str) -> None:
    if actual != expected:
        raise RuntimeError(f"{what}: expected {expected}, got {actual}")
