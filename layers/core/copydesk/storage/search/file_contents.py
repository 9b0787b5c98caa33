"""The newest version of several files, with its bytes."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor

from copydesk.domain.files.records import File, Version
from copydesk.domain.search import limits
from copydesk.storage import table
from copydesk.storage.files import objects
from copydesk.storage.files.content_items import ContentItem
from copydesk.storage.files.version_items import VersionItem

_AT_ONCE = 8


def newest(project: str, files: Iterable[File]) -> Iterator[tuple[Version, bytes]]:
    """Leaves out files that have no version, or one too large to index. Bytes are fetched only as needed."""
    keys = {file: VersionItem.key(project, file.number, file.latest) for file in files if file.latest}
    found = table.get_many(keys.values())
    versions = [item.version(file) for file, key in keys.items() if (item := found[key])]
    found = table.get_many(ContentItem.key(project, version.sha) for version in versions)
    stored = [
        (version, content.object_key)
        for version in versions
        if (content := found[ContentItem.key(project, version.sha)]) and content.size <= limits.FILE_BYTES
    ]
    for start in range(0, len(stored), _AT_ONCE):
        some = stored[start : start + _AT_ONCE]
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            contents = list(pool.map(objects.read, (key for _, key in some)))
        yield from ((version, data) for (version, _), data in zip(some, contents, strict=True) if data is not None)
