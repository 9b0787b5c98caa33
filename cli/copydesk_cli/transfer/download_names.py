"""Where `copydesk download` puts each file. Ids and filenames can be any text, so no name is trusted."""

import hashlib
import mimetypes
import re
import tempfile
from pathlib import Path, PurePosixPath

from copydesk.domain.files.filenames import composed, last_part
from copydesk.domain.imports.drop_keys import external_id_of

# A leading dot would lead out of the folder, or make a hidden file such as .git/config.
_UNSAFE = re.compile(r"\A\.|[\x00-\x1f\x7f]")
# The longest name that file systems take, and how much of each end stays of a longer one.
_NAME_BYTES = 255
_KEPT_BYTES = 100


def natural_path(external_id: str, filename: str | None, mimetype: str) -> str:
    """The path that `upload` would have read this file from. An id that no filename matches gets an extension."""
    *folders, own = external_id.split("/")
    name = last_part(filename or "")
    if not name or composed(own) not in {composed(name), composed(external_id_of(name))}:
        extension = name.removeprefix(external_id_of(name)) or _usual_extension(mimetype)
        name = own if own.lower().endswith(extension.lower()) else own + extension
    return "/".join([*folders, name])


class Names:
    """Gives each file a path of its own below the folder. Of two that want the same, the first to ask gets it."""

    def __init__(self, folder: Path) -> None:
        with tempfile.NamedTemporaryFile(dir=folder, prefix=".copydesk-") as probe:
            self._ignores_case = (folder / Path(probe.name).name.upper()).exists()
        self._files: set[str] = set()
        self._folders: set[str] = set()

    def claim(self, wanted: str, file_id: str) -> str:
        *folders, name = map(_safe, wanted.split("/"))
        path = PurePosixPath()
        for folder in folders:
            path /= folder
            while self._key(path) in self._files:
                path = path.with_name(shortened(f"{path.name}~"))
            self._folders.add(self._key(path))
        path /= name
        while self._key(path) in self._files or self._key(path) in self._folders:
            path = path.with_name(shortened(f"{path.stem}~{_digest(file_id)}{path.suffix}"))
        self._files.add(self._key(path))
        return str(path)

    def _key(self, path: PurePosixPath) -> str:
        text = composed(str(path))
        return text.casefold() if self._ignores_case else text


def _usual_extension(mimetype: str) -> str:
    bare = mimetype.partition(";")[0].strip().lower()
    return ".xml" if bare.endswith(("+xml", "/xml")) and "svg" not in bare else mimetypes.guess_extension(bare) or ""


def _safe(part: str) -> str:
    return shortened(_UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", part) or "_")


def shortened(name: str) -> str:
    """A name that is too long has a digest in place of its middle."""
    encoded = name.encode()
    if len(encoded) <= _NAME_BYTES:
        return name
    start, end = (piece.decode(errors="ignore") for piece in (encoded[:_KEPT_BYTES], encoded[-_KEPT_BYTES:]))
    return f"{start}~{_digest(name)}~{end}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
