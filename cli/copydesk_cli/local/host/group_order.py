"""The order in which a FIFO queue's message groups run."""

import time
from typing import Any

Message = dict[str, Any]

# How many new groups may go ahead in a row. Without a limit, a trickle of small jobs could starve a large one.
_MOST_AHEAD = 3


class GroupOrder:
    """Chooses the group of a FIFO queue that runs next.

    On AWS every group runs at once. Here a few processes take the oldest messages first, so that jobs end in the order
    they came. A new group, which had no message waiting, goes ahead of them and may take one process more.
    """

    def __init__(self) -> None:
        self._started: set[str] = set()
        self._gone_ahead = 0

    def has_new_group(self, messages: list[Message]) -> bool:
        return any(group not in self._started for group in _ready_groups(messages))

    def choose(self, messages: list[Message]) -> str | None:
        if not (ready := _ready_groups(messages)):
            return None
        # The newest of them: the others may be the many lanes of a large import that has just begun.
        chosen = next((group for group in reversed(ready) if group not in self._started), ready[0])
        if self._gone_ahead == _MOST_AHEAD:
            chosen = ready[0]
        self._gone_ahead = self._gone_ahead + 1 if ready[0] in self._started - {chosen} else 0
        self._started.add(chosen)
        return chosen

    def forget_empty_groups(self, messages: list[Message]) -> None:
        self._started &= {message["group_id"] for message in messages}


def _ready_groups(messages: list[Message]) -> list[str]:
    """The groups whose first message is neither running nor waiting for a retry, oldest first."""
    first: dict[str, Message] = {}
    for message in messages:
        first.setdefault(message["group_id"], message)
    now = time.time()
    return [group for group, message in first.items() if message["visible_at"] <= now]
