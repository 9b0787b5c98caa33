"""Counts over all of a project's documents. No totals are stored: each request reads every document that it counts."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TypeVar

from copydesk import clock
from copydesk.domain.errors import TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.metadata import is_key
from copydesk.domain.files.pages import Window
from copydesk.domain.files.records import document_json
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import JsonObject
from copydesk.domain.limits import RESPONSE_BYTES
from copydesk.parallel import map_in_order
from copydesk.storage.documents import heads, indexes
from copydesk.storage.files import holdings, metadata_items

T = TypeVar("T")

_NO_METADATA = "<no metadata>"


def overview(project: str) -> JsonObject:
    counts = Counter((one.has_file, bool(one.metadata)) for one in _holdings(project))
    return {
        "documentCount": counts.total(),
        "hasFile": counts[True, False] + counts[True, True],
        "hasMetadata": counts[False, True] + counts[True, True],
        "hasBoth": counts[True, True],
        "hasNone": counts[False, False],
    }


def orphans(project: str, window: Window) -> JsonObject:
    """The documents with neither a file nor metadata, by external id."""
    document_ids = [one.document_id for one in _holdings(project) if not one.has_file and not one.metadata]
    listed = window.of(document_ids)
    # The index lags, so what it lists may have been deleted.
    current = heads.get_many(project, listed).values()
    return window.page([document_json(one) for one in current], len(document_ids) - len(listed) + len(current))


def metadata_keys(project: str) -> dict[str, int]:
    return _ranked(key for one in _holdings(project) for key in one.metadata or [_NO_METADATA])


def metadata_values(project: str, key: str) -> dict[str, int]:
    holders = metadata_items.holders(project, key) if is_key(key) else ()
    all_entries = _read_all(partial(holdings.metadata_of_existing, project), holders)
    return _ranked(entries[key] for entries in all_entries if key in entries)


def _holdings(project: str) -> Iterator[holdings.Holdings]:
    """Of every document, by external id."""
    document_ids = (item.document_id for item in indexes.by_external_id(project))
    return _read_all(partial(holdings.of_documents, project), document_ids)


def _read_all(read: Callable[[list[int]], list[T]], document_ids: Iterable[int]) -> Iterator[T]:
    deadline = plus_seconds(clock.now(), limits.DASHBOARD_SECONDS)
    wanted = list(islice(document_ids, limits.DASHBOARD_DOCUMENTS + 1))
    if len(wanted) > limits.DASHBOARD_DOCUMENTS:
        raise TooLarge(f"The dashboard counts up to {limits.DASHBOARD_DOCUMENTS} documents, and there are more")
    size = holdings.DOCUMENTS_AT_ONCE
    groups = (wanted[start : start + size] for start in range(0, len(wanted), size))
    for results in map_in_order(read, groups):
        if clock.now() > deadline:
            raise TooLarge(f"The documents could not be counted in {limits.DASHBOARD_SECONDS} seconds")
        yield from results


def _ranked(names: Iterable[str]) -> dict[str, int]:
    """How often each name occurs: the most frequent first, then in the order of the names."""
    counts, size = Counter[str](), 0
    for name in names:
        size += 0 if name in counts else len(name)
        if size > RESPONSE_BYTES:
            raise TooLarge(f"The different keys or values are over {RESPONSE_BYTES} bytes in all, too many to list")
        counts[name] += 1
    return dict(sorted(counts.items(), key=lambda pair: (-pair[1], pair[0])))
