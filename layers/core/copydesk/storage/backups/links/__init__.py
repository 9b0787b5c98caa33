"""Which items point to which, and how to mend a link that is broken.

`copydesk check` reports the broken ones. A backup uses them to find what changed while it read the table.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from copydesk.storage.backups.links import documents, files, media, records
from copydesk.storage.backups.links.problems import Problem
from copydesk.storage.backups.project_copy import ProjectCopy

# For each kind of item, the function that looks at what it points to. An `object_key` is checked for every kind.
RULES: dict[type[Any], Callable[[Any, ProjectCopy], Iterable[Problem]]] = (
    documents.RULES | files.RULES | media.RULES | records.RULES
)

# The kinds that need no other item, or whose readers expect what they point to to be gone at times.
WITHOUT_LINKS = frozenset(
    {
        "alias",
        "config",
        "deleted-document",
        "deleted-file",
        "deleted-path",
        "discarded-object",
        "file-tally",
        "file-types",
        "job",
        "path",
        "token",
    }
)


def broken(copy: ProjectCopy, partitions: Iterable[str] | None = None) -> Iterator[Problem]:
    """The broken links that start in these partitions, or anywhere."""
    for pk in [None] if partitions is None else partitions:
        for model, rule in RULES.items():
            for item in copy.of_kind(model, pk):
                yield from rule(item, copy)
