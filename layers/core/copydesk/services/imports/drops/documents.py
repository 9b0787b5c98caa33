"""A dropped file of entries becomes a job, a segment at a time and over as many invocations as it takes."""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict

from copydesk import clock, settings
from copydesk.domain.errors import Forbidden, NotFound, TooLarge
from copydesk.domain.imports.entries import JobOptions
from copydesk.domain.json_values import without_nulls
from copydesk.entry_files.errors import Unreadable
from copydesk.entry_files.reader import Reader
from copydesk.entry_files.streams import Opener
from copydesk.services.imports import starting
from copydesk.services.imports.drops import claims
from copydesk.services.imports.drops.claims import Drop
from copydesk.storage import queues, transactions
from copydesk.storage.imports import drop_objects, jobs, segments
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import Submission

# With less time left than the first, no new segment is begun. With less than the second, reading stops.
_HAND_OVER_SECONDS = 45
_LAST_READ_SECONDS = 15
# A reader that is far ahead of the workers looks this often whether they have caught up. Then it makes way for other
# drops, and goes on in a later invocation.
_POLLS, _POLL_SECONDS, _AWAY_SECONDS = 8, 0.5, 2
# S3 may close a connection that is left unread for long.
_IDLE_SECONDS = 5

_REPLACED = "The object was replaced before it had been read to its end"


class _TooSlow(TooLarge):
    def __init__(self) -> None:
        super().__init__("The file is too large to be read in this form: split it, or save it as plain JSON Lines")


class _TimedStream:
    def __init__(self, drop: Drop, offset: int, seconds_left: Callable[[], float]) -> None:
        self._drop, self._offset, self._seconds_left = drop, offset, seconds_left
        self._body, self._read_at = drop_objects.open_object(drop.key, drop.etag, offset), time.monotonic()

    def read(self, size: int) -> bytes:
        if self._seconds_left() < _LAST_READ_SECONDS:
            raise _TooSlow
        if time.monotonic() - self._read_at > _IDLE_SECONDS:
            self._body.close()
            self._body = drop_objects.open_object(self._drop.key, self._drop.etag, self._offset)
        data = bytes(self._body.read(size))
        self._offset, self._read_at = self._offset + len(data), time.monotonic()
        return data

    def close(self) -> None:
        self._body.close()


def ingest(drop: Drop, project: str, system_name: str, seconds_left: Callable[[], float]) -> None:
    """Raises what is wrong with the drop only while it has no job. After that, the job fails with it."""

    def open_at(offset: int) -> _TimedStream:
        return _TimedStream(drop, offset, seconds_left)

    job = jobs.get(project, drop.id)
    segments_before = job.segments if job else None
    if job is None:
        reader, envelope = Reader.begin(open_at)
        options = JobOptions.parse({"systemName": system_name} | without_nulls(envelope))
        job = starting.open_job(project, drop.id, options, drop.result_key, reader.bookmark)
    if job.sealed or job.is_finished or job.cancelled:
        # The delivery that sealed it may have died before it looked whether the lanes are done.
        starting.seal(job)
        return
    if starting.is_far_ahead(job):
        _hand_over(drop, _AWAY_SECONDS)
        return
    try:
        _feed(drop, job, open_at, seconds_left)
    except drop_objects.Replaced:
        abandon(drop, project)
    except (NotFound, Forbidden) as error:
        starting.seal(job, str(error))
    except _TooSlow as error:
        # If a whole invocation got no further, neither would the next.
        if job.segments == segments_before:
            starting.seal(job, str(error))
        else:
            _hand_over(drop)


def abandon(drop: Drop, project: str) -> None:
    """Ends the job of a drop that was replaced, if it has one. The result is the newer drop's to write."""
    job = jobs.get(project, drop.id)
    if job and not job.sealed:
        transactions.commit(jobs.write_no_result(job))
        starting.seal(job, _REPLACED)


def _feed(drop: Drop, job: JobItem, open_at: Opener, seconds_left: Callable[[], float]) -> None:
    reader = Reader.resume(open_at, job.checkpoint)
    failure: str | None = None

    def submissions() -> Iterator[Submission]:
        nonlocal failure
        try:
            for line, entry, problem, _ in reader:
                yield Submission(line=line, problem=problem) if problem else Submission.of(entry, line)
        except Unreadable as error:
            # Ending quietly lets the entries before the fault have their segment.
            failure = str(error)

    for segment in segments.cut(submissions()):
        if not claims.is_newest(drop):
            raise drop_objects.Replaced
        if not starting.extend(job, segment, reader.bookmark):
            # Another delivery is ahead and carries on, or the job was given up on.
            return
        if seconds_left() < _HAND_OVER_SECONDS:
            _hand_over(drop)
            return
        if not _workers_catch_up(job):
            _hand_over(drop, _AWAY_SECONDS)
            return
    is_empty = not job.segments and not failure
    starting.seal(job, failure, ["The file holds no entries"] if is_empty else reader.warnings)


def _workers_catch_up(job: JobItem) -> bool:
    for _ in range(_POLLS):
        if not starting.is_far_ahead(job):
            return True
        clock.sleep(_POLL_SECONDS)
    return False


def _hand_over(drop: Drop, delay_seconds: int = 0) -> None:
    queues.send(settings.current().drop_queue, [queues.Message({"resume": asdict(drop)}, delay_seconds)])
