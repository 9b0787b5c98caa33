"""The item that knows which drop of a key is the newest."""

import hashlib
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk import clock
from copydesk.domain.instants import to_datetime
from copydesk.domain.json_values import JsonObject
from copydesk.storage import table
from copydesk.storage.items import Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

# Twice as long as a queue keeps a notification.
_KEPT_SECONDS = 28 * 24 * 3600


class DropItem(Item):
    """S3 notifies in any order and jobs end in any order, so the newest drop of a key is settled here."""

    KIND = "drop"

    drop_id = UnicodeAttribute()
    # S3's order of the writes to one key, padded so that it compares as text.
    sequencer = UnicodeAttribute()
    # The dropped object's key and ETag.
    source = JsonAttribute()
    # What the result object has to say, once the drop is over.
    result = JsonAttribute(null=True)

    @classmethod
    def key(cls, result_key: str) -> Key[Self]:
        project = result_key.split("/")[1][:63]
        return Key(cls, f"{project}#drop#{hashlib.sha256(result_key.encode()).hexdigest()}", "drop")


def get(result_key: str) -> DropItem | None:
    return table.get(DropItem.key(result_key))


def claim(result_key: str, held: DropItem | None, drop_id: str, sequencer: str, source: JsonObject) -> Write:
    """Makes this drop the newest of its key. Fails if another has become that since `held` was read."""
    expires = int(to_datetime(clock.now()).timestamp()) + _KEPT_SECONDS
    item = DropItem.key(result_key).new(drop_id=drop_id, sequencer=sequencer, source=source, expires=expires)
    return table.put(item, DropItem.drop_id == held.drop_id if held else table.ABSENT)


def record_result(held: DropItem, result: JsonObject) -> Write:
    """Fails if a newer drop has claimed the key."""
    held.result = result
    return table.put(held, DropItem.drop_id == held.drop_id)
