"""What a worker writes for one entry."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from copydesk.domain.documents.document import Document
from copydesk.domain.errors import CopydeskError, Invalid
from copydesk.domain.json_values import JsonObject
from copydesk.storage.imports.segments import Queued
from copydesk.storage.transactions import MOST_WRITES, Write
from copydesk.telemetry import logger

T = TypeVar("T")

# How many entries are planned together: what one batch read can fetch.
RUN_ENTRIES = 100
# A transaction also holds the logs and the lane.
_STEP_WRITES = MOST_WRITES - 2


@dataclass
class Step:
    """One entry's log, and the writes that go into the same transaction."""

    log: JsonObject
    writes: list[Write] = field(default_factory=list)
    # Groups of writes that must be committed first. They do no harm if the step is never taken.
    preparations: Sequence[list[Write]] = ()
    # The document, if the step leaves it with a schedule that the scheduler must be reminded of.
    scheduled: Document | None = None

    def of_entry(self, queued: Queued) -> "Step":
        self.log["id"] = queued.position
        if queued.line is not None:
            self.log["line"] = queued.line
        return self


@contextmanager
def failing_only_this_entry() -> Iterator[None]:
    """Around pure rules only. A bug in one would strike on every retry, and hold up the lane."""
    try:
        yield
    except (CopydeskError, MemoryError):
        raise
    except Exception as error:
        logger.exception("entry check failed")
        raise Invalid(f"Copydesk could not check this entry ({type(error).__name__}): see its log") from error


def in_transactions(parts: Iterable[T], writes_in: Callable[[T], int]) -> Iterator[list[T]]:
    """The parts in order, as many at a time as one transaction holds."""
    together: list[T] = []
    writes = 0
    for part in parts:
        if together and writes + writes_in(part) > _STEP_WRITES:
            yield together
            together, writes = [], 0
        together.append(part)
        writes += writes_in(part)
    if together:
        yield together
