"""A file's versions. Each is stored twice: in order under its file, and as a use under its contents."""

from collections.abc import Iterator
from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.domain.files.records import File, Version
from copydesk.storage import table
from copydesk.storage.files import content_items, file_items, metadata_items
from copydesk.storage.items import InstantAttribute, Item, Key
from copydesk.storage.transactions import Write

_VERSIONS = "version#"
_USES = "use#"
# Sorts after every digit.
_END = "~"


class VersionItem(Item):
    KIND = "file-version"

    uuid = UnicodeAttribute()
    sha = UnicodeAttribute()
    created_at = InstantAttribute()

    @classmethod
    def key(cls, project: str, file_number: int, number: int) -> Key[Self]:
        return Key(cls, file_items.partition(project, file_number), f"{_VERSIONS}{number:010}")

    @property
    def number(self) -> int:
        return int(self.sk.rpartition("#")[2])

    def version(self, file: File) -> Version:
        return Version(file, self.number, self.uuid, self.sha, self.created_at)


class UseItem(VersionItem):
    KIND = "content-use"

    @property
    def file_number(self) -> int:
        return int(self.sk.split("#")[1])


def _key_of(version: Version) -> Key[VersionItem]:
    return VersionItem.key(version.file.project, version.file.number, version.number)


def put(version: Version) -> list[Write]:
    values = {"uuid": version.uuid, "sha": version.sha, "created_at": version.created_at}
    return [table.put(_key_of(version).new(**values)), table.put(_use_key(version).new(**values))]


def delete(version: Version) -> list[Write]:
    """Fails if the version is gone, so that its contents are released once."""
    return [
        table.delete(_key_of(version), table.PRESENT),
        table.delete(_use_key(version)),
        metadata_items.delete(metadata_items.of_version(version)),
    ]


def get(project: str, file_number: int, number: int) -> Version | None:
    """Reads the file too, in the same round trip. None if either is gone."""
    file_key, version_key = file_items.FileItem.key(project, file_number), VersionItem.key(project, file_number, number)
    found = table.get_many([file_key, version_key])
    file_item, version_item = found[file_key], found[version_key]
    return version_item.version(file_item.file()) if file_item and version_item else None


def check_exists(version: Version) -> Write:
    return table.check(_key_of(version), table.PRESENT)


def newest_first(file: File, *, page_size: int) -> Iterator[Version]:
    keys = (Item.pk == file_items.partition(file.project, file.number)) & Item.sk.startswith(_VERSIONS)
    return (item.version(file) for item in table.query(VersionItem, keys, reverse=True, page_size=page_size))


def latest(file: File) -> Version | None:
    if not file.latest:
        return None
    if item := table.get(VersionItem.key(file.project, file.number, file.latest)):
        return item.version(file)
    # It was deleted after the file was read.
    return next(newest_first(file, page_size=1), None)


def newest_with(file: File, sha: str) -> Version | None:
    """Reads one item, however many versions the file has."""
    keys = (Item.pk == content_items.partition(file.project, sha)) & Item.sk.startswith(_uses_by(file.number))
    return next((item.version(file) for item in table.query(UseItem, keys, reverse=True, page_size=1)), None)


def files_using(project: str, sha: str) -> Iterator[int]:
    """The numbers of the files with a version of these contents, deleted ones too. One read each."""
    start = _USES
    while True:
        keys = (Item.pk == content_items.partition(project, sha)) & Item.sk.between(start, _USES + _END)
        use = next(table.query(UseItem, keys, page_size=1), None)
        if use is None:
            return
        yield use.file_number
        start = _uses_by(use.file_number) + _END


def _uses_by(file_number: int) -> str:
    return f"{_USES}{file_number:015}#"


def _use_key(version: Version) -> Key[UseItem]:
    return use_key(version.file.project, version.sha, version.file.number, version.number)


def use_key(project: str, sha: str, file_number: int, number: int) -> Key[UseItem]:
    return Key(UseItem, content_items.partition(project, sha), f"{_uses_by(file_number)}{number:010}")
