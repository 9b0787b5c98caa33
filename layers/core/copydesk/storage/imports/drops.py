"""The item that knows which drop of a key is the newest."""

import hashlib
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.storage.items import Item, JsonAttribute, Key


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
