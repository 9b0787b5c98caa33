"""Every subject of a project, a page at a time, for building its index."""

from itertools import islice
from typing import NamedTuple

from copydesk.domain.search.subjects import Kind, Subject
from copydesk.storage import table
from copydesk.storage.documents import indexes
from copydesk.storage.files import file_items
from copydesk.storage.media import entries as media_entries

# What a position among the media starts with. A document's starts with a date.
_MEDIA = "media "


class Listed(NamedTuple):
    # The listing goes on after this.
    position: str
    subjects: list[Subject]


def page(project: str, after: str, size: int) -> list[Listed]:
    """Each document with its files, and then the media. A page with fewer than `size` is the last."""
    has_reached_media = after.startswith(_MEDIA)
    documents = [] if has_reached_media else _documents(project, after, size)
    if len(documents) == size:
        return documents
    media_ids = media_entries.ids_of_referrers(project, after.removeprefix(_MEDIA) if has_reached_media else "")
    media = (Listed(_MEDIA + media_id, [Subject(Kind.MEDIA, media_id)]) for media_id in media_ids)
    return [*documents, *islice(media, size - len(documents))]


def _documents(project: str, after: str, size: int) -> list[Listed]:
    items = list(islice(indexes.created_after(project, after or None, expected=size), size))
    slots = [file_items.SlotsItem.key(project, item.document_id) for item in items]
    found = table.get_many(slots)
    return [
        Listed(
            item.created_key,
            [
                Subject(Kind.DOCUMENT, str(item.document_id)),
                *(Subject(Kind.FILE, str(number)) for number in file_items.slots_of(found[key]).values()),
            ],
        )
        for item, key in zip(items, slots, strict=True)
    ]
