"""What can become of an item of a media job."""

from collections.abc import Mapping
from enum import StrEnum

from copydesk.domain.json_values import JsonObject


class ItemState(StrEnum):
    SUCCESS = "success"
    SKIPPED = "skipped"
    FAILED = "failed"


def overview(total: int, counts: Mapping[str, int]) -> JsonObject:
    return {"total": total, "details": {state.value: counts.get(state, 0) for state in ItemState}}
