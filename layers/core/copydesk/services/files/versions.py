"""Adding a version to a file."""

from uuid import UUID, uuid4

from copydesk import clock
from copydesk.domain.files.records import File, Version, next_version
from copydesk.services.files import contents, finding
from copydesk.services.files.payloads import Payload, Source
from copydesk.storage import transactions
from copydesk.storage.files import content_items, file_items, version_items
from copydesk.storage.files.content_items import ContentItem
from copydesk.storage.transactions import Write


def appending(file: File, sha: str, content: ContentItem) -> tuple[Version, list[Write]]:
    """The writes fail if the file has changed since it was read, or the contents were removed."""
    version = next_version(file, sha, clock.now(), uuid4())
    return version, [file_items.put(version.file), *version_items.put(version), content_items.use(content)]


def create(project: str, file_uuid: UUID, source: Source) -> Version:
    """Adds a version even if its bytes are those of the one before."""
    file = finding.file(project, file_uuid)
    payload = Payload.measure(source)
    content = contents.store(project, payload)
    tries = clock.Tries("add a version")
    while tries.another():
        if tries.is_retry:
            content = contents.store(project, payload, content)
            file = finding.file(project, file_uuid)
        version, writes = appending(file, payload.sha, content)
        if transactions.try_commit(*writes):
            return version
