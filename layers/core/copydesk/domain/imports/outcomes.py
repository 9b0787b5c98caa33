"""What can become of an entry."""

from dataclasses import dataclass, field
from enum import StrEnum

from copydesk.domain.documents.document import Change


class State(StrEnum):
    IMPORTED = "imported"
    UPDATED = "updated"
    PUBLISHED = "published"
    UNPUBLISHED = "unpublished"
    REVERTED = "reverted"
    REMOVED = "removed"
    SKIPPED = "skipped"
    FAILED = "failed"


IMPORT_STATES = (State.IMPORTED, State.UPDATED, State.PUBLISHED, State.UNPUBLISHED, State.SKIPPED, State.FAILED)
UNDO_STATES = (State.REVERTED, State.REMOVED, State.SKIPPED, State.FAILED)


@dataclass(frozen=True)
class Outcome:
    state: State
    change: Change | None = None
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
