"""The order in which a FIFO queue's message groups run."""

import time
from typing import Any

Message = dict[str, Any]

# How many new groups may go ahead in a row. Without a limit, a trickle of small jobs could starve a large one.
_MOST_AHEAD = 3


class GroupOrder:
    """Chooses the group of a FIFO queue that runs next.

    On AWS every group runs at once. Here a few processes take the oldest messages first, so that jobs end in the order
    they came. A new group, which had no message waiting, goes ahead of them and may take a process more.
    """

    def __init__(self) -> None:
        self._started: set[str] = set()
        # The groups that were already waiting when a new one was last chosen.
        self._seen: set[str] = set()
        self._gone_ahead = 0

    def extra_processes(self, messages: list[Message]) -> int:
        """Only for a group that has just come. An import's further lanes wait, or a story would wait for them."""
        return int(any(group not in self._seen for group in _ready_groups(messages)))

    def choose(self, messages: list[Message]) -> str | None:
        if not (ready := _ready_groups(messages)):
            return None
        # The newest of them: the others may be the many lanes of a large import that has just begun.
        chosen = next((group for group in reversed(ready) if group not in self._started), ready[0])
        if self._gone_ahead == _MOST_AHEAD:
            chosen = ready[0]
        self._gone_ahead = self._gone_ahead + 1 if ready[0] in self._started - {chosen} else 0
        if chosen not in self._started:
            self._seen.update(ready)
        self._started.add(chosen)
        return chosen

    def forget_empty_groups(self, messages: list[Message]) -> None:
        waiting = {message["group_id"] for message in messages}
        self._started &= waiting
        self._seen &= waiting


def _ready_groups(messages: list[Message]) -> list[str]:
    """The groups whose first message is neither running nor waiting for a retry, oldest first."""
    first: dict[str, Message] = {}
    for message in messages:
        first.setdefault(message["group_id"], message)
    now = time.time()
    return [group for group, message in first.items() if message["visible_at"] <= now]
