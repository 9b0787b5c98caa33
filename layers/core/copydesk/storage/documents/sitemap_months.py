"""Which documents were first published in which month.

No index is in that order, as one would cost a write for every publish. But the keys of `published_by_type` name the
month. A small shard of that index is read whole each time. A large one is summed up in S3, and until that summary is
an hour old, only the keys with later dates are read.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple
from urllib.parse import quote

from botocore.exceptions import ClientError

from copydesk import clock, settings
from copydesk.domain.documents.routing.paths import Paths, as_address
from copydesk.domain.documents.routing.sitemaps import Month
from copydesk.domain.errors import Busy
from copydesk.domain.instants import Instant, plus_seconds
from copydesk.parallel import map_in_order
from copydesk.storage import aws, blobs, table
from copydesk.storage.documents import heads
from copydesk.storage.documents.heads import INDEX_SHARDS, HeadItem

SMALL_SHARD_KEYS = 5000
_SUMMARY_SECONDS = 3600
# A key can reach the index a little after its date.
_LAG_SECONDS = 60
# After this, a request starts on no further summary.
_SUMMING_SECONDS = 8
_HEADS_AT_ONCE = 100


class _Summary(NamedTuple):
    made_at: Instant
    months: dict[str, Month]


def read(project: str, content_types: Iterable[str], only: str | None = None) -> dict[str, Month]:
    """All months, or `only` one. It may name documents that are no longer public: see `public_addresses`."""
    shards = [heads.type_shard(project, number, one) for one in content_types for number in range(INDEX_SHARDS)]
    deadline = plus_seconds(clock.now(), _SUMMING_SECONDS)
    months: dict[str, Month] = {}
    # One summary is made at a time, so that a request that runs out of time has saved some for the next.
    for shard, (summary, keys) in zip(shards, map_in_order(lambda one: _look(one, only), shards), strict=True):
        is_due = keys is None or (summary and plus_seconds(summary.made_at, _SUMMARY_SECONDS) < clock.now())
        if is_due and clock.now() < deadline:
            _merge(months, _sum_up(shard), only)
        elif summary or keys is not None:
            _merge(months, summary.months if summary else {}, only)
            _merge(months, _months_of(keys or ()), only)
        else:
            raise Busy("The sitemaps are being prepared: try again shortly")
    return months


def public_addresses(project: str, document_ids: list[int], month: str) -> Iterator[tuple[str, str]]:
    """The address and last publication date of those whose heads are public in that month's sitemap."""

    def from_position(start: int) -> list[tuple[str, str]]:
        keys = [HeadItem.key(project, one) for one in document_ids[start : start + _HEADS_AT_ONCE]]
        found = table.get_many(keys, only=(HeadItem.paths, HeadItem.published_key))
        return [
            (as_address(Paths(head.paths[0]).current_for(head.document_id)), parts[0])
            for key in keys
            if (head := found[key]) and (parts := (head.published_key or "").split("#"))[2:3] == [month]
        ]

    for some in map_in_order(from_position, range(0, len(document_ids), _HEADS_AT_ONCE)):
        yield from some


def _look(shard: str, only: str | None) -> tuple[_Summary | None, list[str] | None]:
    """The shard's summary if it has one, and the keys that are not in it. None for those if they are many."""
    summary = _load(shard, only)
    since = plus_seconds(summary.made_at, -_LAG_SECONDS) if summary else "0"
    keys = list(islice(_keys(shard, since), SMALL_SHARD_KEYS + 1))
    return summary, keys if len(keys) <= SMALL_SHARD_KEYS else None


def _keys(shard: str, since: str) -> Iterator[str]:
    keys = (HeadItem.type_shard == shard) & (HeadItem.published_key >= since)
    return table.texts(HeadItem.published_key, keys, index="published_by_type")


def _months_of(keys: Iterable[str]) -> dict[str, Month]:
    """The keys are in the order of their last publication dates."""
    modified: dict[str, str] = {}
    lengths: dict[str, dict[int, int]] = {}
    for key in keys:
        last, document_id, *for_sitemaps = key.split("#")
        if for_sitemaps:
            month, length = for_sitemaps
            modified[month] = last
            lengths.setdefault(month, {})[int(document_id)] = int(length)
    return {month: Month(last, lengths[month]) for month, last in modified.items()}


def _merge(months: dict[str, Month], more: dict[str, Month], only: str | None) -> None:
    for name, month in more.items():
        if only in {None, name}:
            known = months.get(name, Month("", {}))
            known.lengths.update(month.lengths)
            months[name] = Month(max(known.modified, month.modified), known.lengths)


def _sum_up(shard: str) -> dict[str, Month]:
    made_at, months = clock.now(), _months_of(_keys(shard, "0"))
    stored = {name: [one.modified, list(one.lengths), list(one.lengths.values())] for name, one in months.items()}
    body = blobs.compress([made_at, stored])
    aws.s3().put_object(Bucket=settings.current().bucket, Key=_object_key(shard), Body=body)
    return months


def _load(shard: str, only: str | None) -> _Summary | None:
    try:
        made_at, stored = blobs.decompress(blobs.get_object(_object_key(shard)))
    except ClientError as error:
        if aws.error_code(error) != "NoSuchKey":
            raise
        return None
    months = {
        name: Month(modified, dict(zip(ids, lengths, strict=True)))
        for name, (modified, ids, lengths) in stored.items()
        if only in {None, name}
    }
    return _Summary(made_at, months)


def _object_key(shard: str) -> str:
    return "sitemaps/" + "/".join(quote(part, safe="") for part in shard.split("#", 2))
