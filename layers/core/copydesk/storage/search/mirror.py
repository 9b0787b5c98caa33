"""This process's copy of projects' indexes, on its own disk. It fetches only the parts that it lacks."""

import atexit
import fcntl
import os
import shutil
import tempfile
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from pathlib import Path

from copydesk import settings
from copydesk.domain.errors import Busy
from copydesk.storage.search import manifests, parts
from copydesk.storage.search.engine.reading import Reader
from copydesk.storage.search.engine.segments import SegmentFolder
from copydesk.storage.search.manifests import Index, Manifest, Part

_FOLDER_PREFIX = "copydesk-index-"
# Room for a merge: its result, and the copy that is uploaded.
_SPARE_BYTES = 1_100_000_000
_MOST_PROJECTS = 32

_downloading = ThreadPoolExecutor(8)
# The one that was used longest ago comes first.
_mirrors: dict[tuple[str, str], "Mirror"] = {}


class Mirror:
    def __init__(self, project: str) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=_own_folder()))
        self.manifest = Manifest(project)
        self._downloads: dict[str, Future[None]] = {}
        self._opened: tuple[Index, Reader] | None = None

    def refresh(self) -> Manifest:
        self.manifest = manifests.read(self.manifest.project, self.manifest)
        return self.manifest

    def fetch(self, wanted: Sequence[Part], seconds: float) -> None:
        """Raises `Busy` when the time is up. The downloads go on, so a later call has less to wait for."""
        present = self._prune()
        lacking = [part for part in wanted if part.name not in present]
        self._make_room(sum(part.size for part in lacking))
        # A download that an earlier call left behind may have failed since.
        self._downloads = {name: one for name, one in self._downloads.items() if not one.done()}
        for part in sorted(lacking, key=lambda part: -part.size):
            if part.name not in self._downloads and not (self.folder / part.name).exists():
                self._downloads[part.name] = _downloading.submit(
                    parts.download, self.manifest.project, part, self.folder
                )
        done, running = wait([self._downloads[one.name] for one in lacking if one.name in self._downloads], seconds)
        for download in done:
            download.result()
        if running:
            raise Busy("The search index is still being loaded: try again shortly")

    def reader(self, index: Index, seconds: float) -> Reader:
        if self._opened is None or self._opened[0] != index:
            self._opened = None
            self.fetch(index.parts, seconds)
            self._opened = index, SegmentFolder(self.folder, index.layout).reader(index.segments)
        return self._opened[1]

    def _prune(self) -> set[str]:
        """Removes what the manifest doesn't name, and returns the names of the rest."""
        used, present = {part.name for part in self.manifest.parts}, {one.name for one in self.folder.iterdir()}
        for name in present - used:
            shutil.rmtree(self.folder / name)
        return present & used

    def _make_room(self, size: int) -> None:
        for name, other in list(_mirrors.items()):
            is_full = len(_mirrors) > _MOST_PROJECTS or shutil.disk_usage(self.folder).free < size + _SPARE_BYTES
            if is_full and other is not self:
                shutil.rmtree(_mirrors.pop(name).folder, ignore_errors=True)


def mirror_of(project: str) -> Mirror:
    name = settings.current().index_bucket, project
    _mirrors[name] = _mirrors.pop(name) if name in _mirrors else Mirror(project)
    return _mirrors[name]


def forget_all() -> None:
    """Makes this process as cold as a new one."""
    while _mirrors:
        shutil.rmtree(_mirrors.popitem()[1].folder, ignore_errors=True)


@cache
def _own_folder() -> Path:
    """Locked while this process lives. Lambda keeps its disk after a timeout, so folders without a lock are removed."""
    for other in Path(tempfile.gettempdir()).glob(f"{_FOLDER_PREFIX}*"):
        with suppress(OSError):
            descriptor = os.open(other, os.O_RDONLY | os.O_NOFOLLOW)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(other)
            finally:
                os.close(descriptor)
    # It gets the name that others look for only once it is locked.
    unnamed = Path(tempfile.mkdtemp())
    fcntl.flock(os.open(unnamed, os.O_RDONLY), fcntl.LOCK_EX)
    folder = unnamed.rename(unnamed.with_name(_FOLDER_PREFIX + unnamed.name))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
