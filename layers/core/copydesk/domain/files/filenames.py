"""The names that files have on users' disks."""

import re
import unicodedata

_UNPACKED_ENDINGS = {".gz": "", ".tgz": ".tar", ".svgz": ".svg"}


def last_part(path: str) -> str:
    """Without any folders, whether Windows or Unix wrote them."""
    return re.split(r"[/\\]", path)[-1]


def unpacked(filename: str) -> str:
    """The name that `gunzip` would give it."""
    stem, dot, extension = filename.rpartition(".")
    ending = _UNPACKED_ENDINGS.get(dot + extension.lower())
    return stem + ending if stem and ending is not None else filename


def composed(name: str) -> str:
    """Unicode's NFC: "é" is one character, not an "e" and an accent as in many names from macOS."""
    return unicodedata.normalize("NFC", name)


def spellings(name: str) -> list[str]:
    """The name itself, and then the usual other ways to encode the same letters."""
    return list(dict.fromkeys((name, composed(name), unicodedata.normalize("NFD", name))))
