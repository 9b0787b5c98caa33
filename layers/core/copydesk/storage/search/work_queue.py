"""The indexer's queue. A project is one FIFO group, so one indexer at a time writes its index."""

import uuid
from collections.abc import Iterable, Iterator

from copydesk import clock, settings
from copydesk.domain.search.work import Work
from copydesk.storage import queues

# The indexer takes ten messages at a time.
_MOST_SUBJECTS = 200


def send(works: Iterable[Work]) -> None:
    queues.send(settings.current().index_queue, (message for work in works for message in _messages(work)))


def send_unless_recent(work: Work) -> None:
    """For what every search would ask for. SQS drops all but the first of each ten seconds."""
    name = f"{work.project}-{bool(work.rebuild_asked_at)}-{clock.now()[:18]}"
    queues.send(settings.current().index_queue, [queues.Message(work.as_json(), 0, work.project, name)])


def _messages(work: Work) -> Iterator[queues.Message]:
    for start in range(0, len(work.subjects) or 1, _MOST_SUBJECTS):
        some = work._replace(subjects=work.subjects[start : start + _MOST_SUBJECTS])
        yield queues.Message(some.as_json(), group=work.project, deduplication_id=uuid.uuid4().hex)
