"""Running requests side by side."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

THREADS = 8


def map_in_order(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Unlike an executor's own `map`, this runs only a little ahead, so memory stays flat and a stop is quick."""
    pool = ThreadPoolExecutor(THREADS)
    running: deque[Future[R]] = deque()
    try:
        for item in items:
            # The context holds the request's deadline.
            running.append(pool.submit(copy_context().run, function, item))
            if len(running) == 2 * THREADS:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
