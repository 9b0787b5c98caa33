"""What an import answered, for a caller that may be asked to make the same import again."""

import hashlib
from typing import Self

from copydesk.domain.instants import Instant, plus_seconds, to_datetime
from copydesk.domain.json_values import JsonObject
from copydesk.storage import table
from copydesk.storage.items import Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

# A message can spend 14 days in its queue, and as long again among the dead letters.
_KEPT_SECONDS = 30 * 24 * 3600


class ReceiptItem(Item):
    KIND = "file-receipt"

    answer = JsonAttribute()

    @classmethod
    def key(cls, project: str, name: str) -> Key[Self]:
        return Key(cls, f"{project}#file-receipt#{hashlib.sha256(name.encode()).hexdigest()}", "file-receipt")


def get(project: str, name: str) -> JsonObject | None:
    item = table.get(ReceiptItem.key(project, name))
    return item.answer if item else None


def put(project: str, name: str, answer: JsonObject, now: Instant) -> Write:
    expires = int(to_datetime(plus_seconds(now, _KEPT_SECONDS)).timestamp())
    return table.put(ReceiptItem.key(project, name).new(answer=answer, expires=expires), table.ABSENT)
