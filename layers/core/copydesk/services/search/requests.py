"""Asking the indexer for work. This needs no engine, so any function may import it."""

from collections.abc import Iterable, Mapping

from copydesk import clock, settings
from copydesk.domain.instants import Instant
from copydesk.domain.search.subjects import Kind, Subject
from copydesk.domain.search.work import Work, by_project
from copydesk.storage import queues
from copydesk.storage.search import work_queue

_LONGEST_PAUSE_SECONDS = 900


def pass_on(works: Iterable[Work]) -> None:
    work_queue.send(by_project(works))


def reindex_file(project: str, file_number: int) -> None:
    work_queue.send([Work(project, (Subject(Kind.FILE, str(file_number)),))])


def rebuild(project: str) -> Instant:
    """The new index is in use once the one that serves was started at or after the returned time."""
    now = clock.now()
    work_queue.send([Work(project, rebuild_asked_at=now)])
    return now


def retry_soon(tries_by_receipt: Mapping[str, int]) -> None:
    """Failed messages hold up all of their project's, so they shouldn't wait for the queue's long timeout."""
    pauses = {receipt: min(2**tries, _LONGEST_PAUSE_SECONDS) for receipt, tries in tries_by_receipt.items()}
    queues.postpone(settings.current().index_queue, pauses)
