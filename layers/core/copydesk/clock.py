"""The one source of time and of waiting. Call it as `clock.now()`, so that a test can stand in for it."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Literal

from copydesk.domain.errors import Busy
from copydesk.domain.instants import Instant, to_instant

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.02, 0.5
_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


def now() -> Instant:
    return to_instant(datetime.now(UTC))


def sleep(seconds: float) -> None:
    time.sleep(seconds)


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Within this block, no AWS call or retry begins, or waits for its answer, past that many seconds."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


class Tries:
    """For `while tries.another():`, with a jittered, growing pause before each retry."""

    def __init__(self, what: str, *, patience: float = 15.0) -> None:
        """`patience` is in seconds, from the first retry on."""
        self._what, self._patience = what, patience
        self._made = 0
        self._paused = 0.0
        self._retrying_since: float | None = None

    @property
    def is_retry(self) -> bool:
        return self._made > 1

    def another(self) -> Literal[True]:
        """Raises `Busy` when patience has run out."""
        if self._made:
            self._retrying_since = self._retrying_since or time.monotonic()
            if max(self._paused, time.monotonic() - self._retrying_since) >= self._patience:
                raise Busy(f"Too busy to {self._what}: try again shortly")
            pause = random.uniform(0, min(_LONGEST_PAUSE_SECONDS, _FIRST_PAUSE_SECONDS * 2 ** (self._made - 1)))
            sleep(pause)
            self._paused += pause
        self._made += 1
        return True
