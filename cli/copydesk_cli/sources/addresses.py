"""The addresses in a source, which may be anything that someone once typed."""

import re
import unicodedata
from functools import lru_cache
from urllib.parse import SplitResult, unquote, urljoin, urlsplit

PICTURES = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".avif", ".svg")

# WordPress names its scaled copies photo-300x200.jpg and photo-scaled.jpg.
_SCALED = re.compile(r"(?:-\d+x\d+|-scaled)+(?=\.\w+\Z)")


@lru_cache(maxsize=64)
def split(address: str, base: str = "") -> SplitResult:
    """What is no address has empty parts."""
    try:
        return urlsplit(address if address.startswith(("https://", "http://")) else urljoin(base, address))
    except ValueError:
        return urlsplit("")


def path_of(address: str, base: str = "") -> str:
    """Decoded, and without the slashes at its ends."""
    return unicodedata.normalize("NFC", unquote(split(address, base).path)).strip("/")


def former_path(address: str) -> str:
    parts = split(address)
    return "/" + parts.path.lstrip("/") + (f"?{parts.query}" if parts.query else "")


def original_of(path: str) -> str:
    return _SCALED.sub("", path)


def has_size_in_name(address: str) -> bool:
    return bool(re.search(r"-\d+x\d+\.", address))


def is_same_picture(one: str, other: str) -> bool:
    return original_of(path_of(one)) == original_of(path_of(other))
