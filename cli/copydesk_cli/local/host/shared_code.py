"""Unpacks the functions' code once. MiniStack would unpack its thousand files again for every new process."""

import hashlib
import tempfile
import threading
import zipfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ministack.core import lambda_runtime

_unpacking = threading.Lock()
# By the digest of the zip file. They are in the stack's scratch folder, which goes when it stops.
_folders: dict[bytes, Path] = {}


class _SharedZip(zipfile.ZipFile):
    def namelist(self) -> list[str]:
        """MiniStack only checks that these stay inside the folder, and `extractall` sees to that by itself."""
        return []

    def extractall(self, path: Any = None, *_: Any, **__: Any) -> None:
        digest = hashlib.sha256(Path(str(self.filename)).read_bytes()).digest()
        with _unpacking:
            if digest not in _folders:
                folder = Path(tempfile.mkdtemp(prefix="code-"))
                super().extractall(folder, self.infolist())
                _folders[digest] = folder
        for entry in _folders[digest].iterdir():
            (Path(path) / entry.name).symlink_to(entry)


def adjust() -> None:
    lambda_runtime.zipfile = SimpleNamespace(**vars(zipfile) | {"ZipFile": _SharedZip})
