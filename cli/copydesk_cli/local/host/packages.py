"""Unpacks each package of code once, for all the functions' processes.

MiniStack unpacks a copy for every process, and deletes it at the end: about 900 files each time. Lambda's code folders
are read-only, so no function writes there, and links to one copy do as well.
"""

import hashlib
import tempfile
import threading
import zipfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ministack.core import lambda_runtime

_unpacked: dict[bytes, Path] = {}
_lock = threading.Lock()


class _SharedZipFile(zipfile.ZipFile):
    def extractall(self, path: Any = None, *_: Any, **__: Any) -> None:
        assert self.filename is not None
        digest = hashlib.sha256(Path(self.filename).read_bytes()).digest()
        with _lock:
            if digest not in _unpacked:
                # TMPDIR is the stack's scratch folder, which is removed when the stack stops.
                folder = Path(tempfile.mkdtemp(prefix="package-"))
                super().extractall(folder)
                _unpacked[digest] = folder
        for entry in _unpacked[digest].iterdir():
            (Path(path) / entry.name).symlink_to(entry)


def adjust() -> None:
    lambda_runtime.zipfile = SimpleNamespace(**vars(zipfile) | {"ZipFile": _SharedZipFile})
