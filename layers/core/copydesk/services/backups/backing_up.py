"""Writing all that a project has to one file, while the project stays in use."""

import secrets
from collections.abc import Callable, Iterable, Iterator
from typing import IO, NamedTuple

from copydesk import clock
from copydesk.domain.instants import plus_seconds
from copydesk.parallel import map_in_order
from copydesk.services.backups.checking import copy_of
from copydesk.services.backups.progress import Progress, silent
from copydesk.storage import ids
from copydesk.storage.backups import archive, catching_up, stored_objects
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.backups.stored_objects import OpenObject

# How far this machine's clock may be ahead of the stack's.
_CLOCK_SECONDS = 300


class Summary(NamedTuple):
    documents: int
    items: int
    objects: int
    running_jobs: int
    # What is broken in the project, and so in its backup.
    problems: list[str]


def back_up(project: str, file: IO[bytes], progress: Progress = silent) -> Summary:
    started = clock.now()
    with copy_of(project, progress) as copy:
        problems = [problem.description for problem in catching_up.settle(copy)]
        catching_up.read_recent_logs(copy, plus_seconds(started, -_CLOCK_SECONDS))
        catching_up.recount_files(copy)
        # Listed last, since an object is stored before any item points to it.
        copy.add_objects(stored_objects.sizes(project))
        copy.add_objects((key, 0) for key, _ in copy.unlisted_objects())
        counts = copy.counts()
        manifest = archive.Manifest(secrets.token_hex(16), project, started, ids.last_document_number())
        with archive.writing(file, manifest) as writer:
            objects, lost = _add_objects(copy, writer, progress)
            with progress("Writing items", sum(counts.values())) as show:
                writer.add_items(_counted(copy.lines(), show))
        problems += [f"The object {key} is missing" for key in lost]
        return Summary(
            counts.get("document", 0), sum(counts.values()), objects, catching_up.running_jobs(copy), problems
        )


def _add_objects(copy: ProjectCopy, writer: archive.Writer, progress: Progress) -> tuple[int, list[str]]:
    """Returns how many were added, and the keys of those that are gone for good."""
    total, lost = sum(1 for _ in copy.objects()), []
    with progress("Writing objects", total) as show:
        for done, (key, small) in enumerate(map_in_order(_fetch_if_small, copy.objects()), 1):
            if one := small or stored_objects.open_last(key):
                writer.add_object(one)
            else:
                lost.append(key)
            show(done)
    return total - len(lost), lost


def _fetch_if_small(listed: tuple[str, int]) -> tuple[str, OpenObject | None]:
    """Small objects are fetched ahead, side by side. A large one is streamed when its turn comes."""
    key, size = listed
    one = stored_objects.open_last(key) if 0 < size <= stored_objects.SMALL_BYTES else None
    return key, one and one.in_memory()


def _counted(lines: Iterable[bytes], show: Callable[[int], None]) -> Iterator[bytes]:
    for done, line in enumerate(lines, 1):
        yield line
        show(done)
