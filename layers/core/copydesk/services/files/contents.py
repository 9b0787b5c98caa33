"""Contents: stored once in a project for each SHA, and removed when no version uses them."""

from copydesk import clock
from copydesk.domain.errors import NotFound
from copydesk.domain.instants import plus_seconds
from copydesk.services.files.payloads import Payload
from copydesk.storage import transactions
from copydesk.storage.files import content_items, file_items, objects, version_items
from copydesk.storage.files.content_items import ContentItem, DiscardedObjectItem

# No Lambda function runs this long.
_LONGEST_UPLOAD_SECONDS = 20 * 60


class ContentsNotFound(NotFound):
    def __init__(self) -> None:
        super().__init__("Contents not found")


def store(project: str, payload: Payload, earlier: ContentItem | None = None) -> ContentItem:
    """Sees to it that the item's object holds the payload. `content_items.use` then fails if that no longer holds.

    `earlier` is what this returned before a lost race. The item comes first, so that a crash leaves no object that
    nothing would clear away.
    """
    content = _find_or_reserve(project, payload)
    if not content.versions and not (earlier and earlier.object_key == content.object_key):
        objects.write(content.object_key, payload.reopen(), payload.size)
    return content


def _find_or_reserve(project: str, payload: Payload) -> ContentItem:
    tries = clock.Tries("store these contents")
    while tries.another():
        if content := content_items.get(project, payload.sha):
            return content
        until = plus_seconds(clock.now(), _LONGEST_UPLOAD_SECONDS)
        if content := content_items.try_reserve(project, payload.sha, payload.size, until, is_utf8=payload.is_utf8):
            return content


def of_version(project: str, sha: str) -> ContentItem:
    content = content_items.get(project, sha)
    if content is None or not content.versions:
        raise ContentsNotFound
    return content


def in_use(project: str, sha: str) -> ContentItem:
    """The item's own count won't do: it includes the versions of deleted files until their clean-up."""
    if not any(file_items.get_many(project, [number]) for number in version_items.files_using(project, sha)):
        raise ContentsNotFound
    return of_version(project, sha)


def read(content: ContentItem, span: range | None = None) -> bytes:
    data = objects.read(content.object_key, span)
    if data is None:
        # Its last version was deleted after the item was read.
        raise ContentsNotFound
    return data


def remove_if_unused(content: ContentItem) -> None:
    if content.versions:
        transactions.try_commit(content_items.keep(content))
    elif transactions.try_commit(*content_items.discard(content, plus_seconds(clock.now(), _LONGEST_UPLOAD_SECONDS))):
        objects.delete(content.object_key)


def sweep(discarded: DiscardedObjectItem) -> None:
    """Deletes the object again, as the first try may have failed, or an upload under way may have put it back."""
    objects.delete(discarded.object_key)
    transactions.commit(content_items.forget(discarded))
