"""One write to a key is one drop. Of the drops of a key, only the newest is worked on."""

import hashlib
from dataclasses import dataclass

from copydesk import clock
from copydesk.domain.imports import drop_keys
from copydesk.domain.json_values import dump_json
from copydesk.storage import transactions
from copydesk.storage.imports import drop_objects, drops
from copydesk.storage.imports.drops import DropItem

_SEQUENCER_DIGITS = 64


@dataclass(frozen=True)
class Drop:
    key: str
    etag: str
    # Differs for each write to a key, even of the same bytes, and is the same in each notification of one write.
    sequencer: str

    @property
    def id(self) -> str:
        """Also the id of its job."""
        return hashlib.sha256(dump_json([self.key, self.etag, self.sequencer])).hexdigest()[:20]

    @property
    def result_key(self) -> str:
        return drop_keys.result_key(self.key)


def claim(drop: Drop) -> bool:
    """Whether this is the newest drop of its key so far. From then on, it is the one to write the result."""
    sequencer = drop.sequencer.upper().zfill(_SEQUENCER_DIGITS)
    tries = clock.Tries("take on a drop")
    while tries.another():
        held = drops.get(drop.result_key)
        if held and held.drop_id == drop.id:
            return True
        if held and held.sequencer >= sequencer and not _holds_other_bytes(drop, held):
            return False
        source = {"key": drop.key, "etag": drop.etag}
        if transactions.try_commit(drops.claim(drop.result_key, held, drop.id, sequencer, source)):
            break
    return True


def is_newest(drop: Drop) -> bool:
    held = drops.get(drop.result_key)
    return held is not None and held.drop_id == drop.id


def _holds_other_bytes(drop: Drop, held: DropItem) -> bool:
    """What is in the bucket is never passed over, whatever the sequencers say."""
    return drop.etag != held.source["etag"] and drop_objects.is_current(drop.key, drop.etag)
