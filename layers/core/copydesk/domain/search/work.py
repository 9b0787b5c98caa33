"""What the indexer is asked to do."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.domain.search.subjects import Subject


class Work(NamedTuple):
    """It only names what changed, and the indexer reads the table. So its order and its repeats don't matter.

    With nothing in it, it still makes the indexer start or continue any build that the project needs.
    """

    project: str
    subjects: tuple[Subject, ...] = ()
    # When someone asked to have the index built anew.
    rebuild_asked_at: Instant | None = None

    @classmethod
    def parse(cls, body: JsonObject) -> Self:
        return cls(body["project"], tuple(map(Subject.parse, body["subjects"])), body["rebuildAskedAt"])

    def as_json(self) -> JsonObject:
        subjects = [str(subject) for subject in self.subjects]
        return {"project": self.project, "subjects": subjects, "rebuildAskedAt": self.rebuild_asked_at}


def by_project(works: Iterable[Work]) -> list[Work]:
    """One for each project, which names each subject once."""
    grouped: dict[str, list[Work]] = {}
    for work in works:
        grouped.setdefault(work.project, []).append(work)
    return [
        Work(
            project,
            tuple(dict.fromkeys(subject for work in some for subject in work.subjects)),
            max(filter(None, (work.rebuild_asked_at for work in some)), default=None),
        )
        for project, some in grouped.items()
    ]
