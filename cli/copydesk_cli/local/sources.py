"""The template and the code that the local stack deploys, from a checkout or from an installed wheel."""

import compileall
import hashlib
import io
import py_compile
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Self


@dataclass(frozen=True)
class Sources:
    template: Path
    functions: Path
    core: Path

    @classmethod
    def installed(cls) -> Self:
        package = Path(__file__).resolve().parents[1]
        root = package / "bundled" if (package / "bundled").is_dir() else package.parents[1]
        core = find_spec("copydesk")
        assert core is not None
        assert core.submodule_search_locations
        return cls(root / "template.yaml", root / "functions", Path(next(iter(core.submodule_search_locations))))


class Package:
    """A folder as Lambda takes it. The libraries are not in it: functions run on the Python that has them."""

    def __init__(self, folder: Path, prefix: str = "") -> None:
        names = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
        self._files = {
            f"{prefix}{name.as_posix()}": (folder / name).read_bytes()
            for name in names
            if not any(part == "__pycache__" or part.startswith(".") for part in name.parts)
        }

    @property
    def key(self) -> str:
        """A name that changes whenever the code or the Python version does."""
        digest = hashlib.sha256(sys.version.encode())
        for name, content in self._files.items():
            digest.update(b"%s\0%d\0%s" % (name.encode(), len(content), content))
        return f"{digest.hexdigest()}.zip"

    def zipped(self) -> bytes:
        """With bytecode, so that a function's first process doesn't have to compile it."""
        archive = io.BytesIO()
        with tempfile.TemporaryDirectory() as temporary, zipfile.ZipFile(archive, "w") as target:
            root = Path(temporary)
            for name, content in self._files.items():
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                (root / name).write_bytes(content)
            compileall.compile_dir(root, quiet=2, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
            for path in sorted(root.rglob("*")):
                if path.is_file():
                    target.write(path, path.relative_to(root))
        return archive.getvalue()
