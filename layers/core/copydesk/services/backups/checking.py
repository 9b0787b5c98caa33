"""Finding items that point to nothing and objects that are missing, and mending what can be mended."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from copydesk.domain.errors import Conflict
from copydesk.services.backups.progress import Progress, silent
from copydesk.services.projects.projects import get_project
from copydesk.storage import transactions
from copydesk.storage.backups import catching_up, raw_items, restores, stored_objects
from copydesk.storage.backups.links.problems import Problem
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.files import objects

# One repair can bring the next problem to light: a lost file, then its versions, then their contents.
_MOST_ROUNDS = 20


class Finding(NamedTuple):
    problem: str
    # What a repair does or did. None if nothing can be done.
    repair: str | None
    repaired: bool = False


@contextmanager
def copy_of(project: str, progress: Progress) -> Iterator[ProjectCopy]:
    if restores.is_unfinished(project):
        raise Conflict(f'Project "{project}" is only partly restored. Run the restore again to finish it')
    get_project(project)
    with ProjectCopy(project) as copy:
        with progress("Reading the table", raw_items.table_size()) as show:
            copy.read_table(show)
        yield copy


def check(project: str, *, repair: bool = False, progress: Progress = silent) -> list[Finding]:
    with copy_of(project, progress) as copy:
        problems, repaired = catching_up.settle(copy), []
        # Objects first, as mending an item may take reading another one's object.
        of_objects = list(_missing_objects(copy, repair))
        for _ in range(_MOST_ROUNDS if repair else 0):
            done = [_finding(problem, repaired=True) for problem in problems if _try_repair(problem)]
            if not done:
                break
            repaired += done
            problems = catching_up.settle(copy)
        return [*repaired, *map(_finding, problems), *of_objects]


def _finding(problem: Problem, *, repaired: bool = False) -> Finding:
    return Finding(problem.description, problem.repair and problem.repair.description, repaired)


def _try_repair(problem: Problem) -> bool:
    return problem.repair is not None and transactions.try_commit(*problem.repair.writes())


def _missing_objects(copy: ProjectCopy, repair: bool) -> Iterator[Finding]:
    copy.add_objects(stored_objects.sizes(copy.project))
    # An item may have been deleted, and its object with it, since the table was read.
    for _, pk in copy.unlisted_objects():
        copy.read_again(pk)
    for key, pk in copy.unlisted_objects():
        if objects.current(key):
            continue
        description = f"The object {key} is missing, though {pk} needs it"
        if stored_objects.last_version(key) is None:
            yield Finding(description, None)
            continue
        if repair and (last := stored_objects.open_last(key)):
            objects.write(key, last.stream, last.size)
        yield Finding(description, "bring back its last version", repair)
