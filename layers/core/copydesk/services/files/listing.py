"""Pages of documents, of a document's files, and of a file's versions."""

import heapq
from itertools import takewhile

from copydesk.domain import limits
from copydesk.domain.documents.document import Document
from copydesk.domain.files.pages import Window
from copydesk.domain.files.records import File, document_json
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.services.files import finding
from copydesk.storage.documents import heads, indexes
from copydesk.storage.files import file_items, version_items

_VERSIONS_PER_READ = 500


def documents(project: str, name: finding.Name, since: Instant | None, window: Window) -> JsonObject:
    """Newest first. The name's external id is exact, a prefix if it ends in `%`, and no filter if it is blank."""
    pattern = name.external_id
    if not pattern.strip() or pattern == "%":
        return _all_documents(project, since, window)
    if pattern.endswith("%"):
        return _documents_starting(project, pattern.removesuffix("%"), since, window)
    return _documents_named(project, name, since, window)


def _all_documents(project: str, since: Instant | None, window: Window) -> JsonObject:
    total = indexes.count_created(project, since)
    listed = window.of(indexes.newest_first(project, since, expected=window.end)) if window.reaches(total) else []
    return _page_of_ids(project, [item.document_id for item in listed], total, window)


def _documents_starting(project: str, prefix: str, since: Instant | None, window: Window) -> JsonObject:
    if len(prefix.encode()) > limits.EXTERNAL_ID_BYTES:
        return window.page([], 0)
    # The index is in the order of external ids, so the newest are known only once every match has been seen.
    matches = indexes.with_external_id_prefix(project, prefix, since)
    dated = [(item.created_key, item.document_id) for item in matches]
    listed = window.of(heapq.nlargest(window.end, dated))
    return _page_of_ids(project, [document_id for _, document_id in listed], len(dated), window, prefix)


def _documents_named(project: str, name: finding.Name, since: Instant | None, window: Window) -> JsonObject:
    """Reads no index, so it sees every write that was acknowledged."""
    owners = finding.owners_of(project, name.external_id)
    wanted = [owner for system, owner in owners.items() if name.system_name in {None, system}]
    found = [one for one in heads.get_many(project, wanted).values() if one.created_at >= (since or "")]
    found.sort(key=lambda one: (one.created_at, one.id), reverse=True)
    return window.page([document_json(one) for one in window.of(found)], len(found))


def _page_of_ids(project: str, document_ids: list[int], total: int, window: Window, prefix: str = "") -> JsonObject:
    """An index lags, so what it lists may have been deleted or renamed."""
    current = [one for one in heads.get_many(project, document_ids).values() if one.external_id.startswith(prefix)]
    return window.page([document_json(one) for one in current], total - len(document_ids) + len(current))


def files(document: Document, type_id: int | None, window: Window) -> JsonObject:
    slots = file_items.get_slots(document.project, document.id)
    numbers = [number for slot, number in slots.items() if type_id in {None, slot}]
    listed = file_items.get_many(document.project, window.of(numbers))
    return window.page([one.as_json() for one in listed], len(numbers))


def versions(file: File, since: Instant | None, window: Window) -> JsonObject:
    """Newest first."""
    if since is None:
        total = file.version_count
        newest_first = version_items.newest_first(file, page_size=min(window.end, _VERSIONS_PER_READ))
        listed = window.of(newest_first) if window.reaches(total) else []
    else:
        newest_first = version_items.newest_first(file, page_size=_VERSIONS_PER_READ)
        listed, total = [], 0
        for total, version in enumerate(takewhile(lambda one: one.created_at >= since, newest_first), start=1):
            if window.offset < total <= window.end:
                listed.append(version)
    return window.page([one.as_json() for one in listed], total)
