"""Telling what a file is from its first bytes. Names and declared types count only where those say nothing."""

import mimetypes
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from copydesk.domain.errors import Invalid
from copydesk.domain.media.kinds import Kind

# Room for the comments and the DOCTYPE that can stand before an SVG's root.
HEAD_BYTES = 64 * 1024


class Format(NamedTuple):
    mime_type: str
    extension: str
    kind: Kind = Kind.FILE


JPEG, PNG, GIF, WEBP, AVIF, SVG = IMAGES = (
    Format("image/jpeg", "jpg", Kind.IMAGE),
    Format("image/png", "png", Kind.IMAGE),
    Format("image/gif", "gif", Kind.IMAGE),
    Format("image/webp", "webp", Kind.IMAGE),
    Format("image/avif", "avif", Kind.IMAGE),
    Format("image/svg+xml", "svg", Kind.IMAGE),
)
_HTML = Format("text/html", "html")
_UNKNOWN = "application/octet-stream"
_PROLOG = rb"(?:\xef\xbb\xbf)?(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE\s+svg[^\[>]*+(?:\[.*?\]\s*)?>)*+"
_SIGNATURES = {
    rb"\xff\xd8\xff": JPEG,
    rb"\x89PNG\r\n\x1a\n": PNG,
    rb"GIF8[79]a": GIF,
    rb"RIFF....WEBP": WEBP,
    rb"....ftyp(?:....){0,8}?avi[fs]": AVIF,
    rb"....ftyp(?:he[iv].|m[is]f1)": Format("image/heic", "heic"),
    rb"....ftypM4[ABP] ": Format("audio/mp4", "m4a"),
    rb"....ftypqt  ": Format("video/quicktime", "mov", Kind.VIDEO),
    rb"....ftyp(?:iso.|mp4.|avc1|M4V.|dash|3g..|MSNV|XAVC)": Format("video/mp4", "mp4", Kind.VIDEO),
    rb"\x1a\x45\xdf\xa3.{0,64}webm": Format("video/webm", "webm", Kind.VIDEO),
    rb"\x1a\x45\xdf\xa3": Format("video/x-matroska", "mkv", Kind.VIDEO),
    rb"RIFF....AVI ": Format("video/x-msvideo", "avi", Kind.VIDEO),
    rb"%PDF-": Format("application/pdf", "pdf"),
    _PROLOG + rb"<(?:\w+:)?svg[\s>/]": SVG,
    _PROLOG + rb"(?i:<(?:!doctype\s+html|html|head|body|script|title|h1)[\s>])": _HTML,
}
_MIME_TYPE = re.compile(r"[a-z0-9][a-z0-9.+_-]{0,49}/[a-z0-9][a-z0-9.+_-]{0,99}")
_EXTENSION = re.compile(r"\.([a-z0-9]{1,8})\Z")
_IMAGE_EXTENSIONS = {"jpeg", *(image.extension for image in IMAGES)}
# Not .doc and .xls, which many programs write as HTML.
_NEVER_HTML = {*_IMAGE_EXTENSIONS, "pdf", "zip", "gz", "docx", "xlsx", "pptx", "odt", "epub", "mp3", "m4a", "mp4"}


@dataclass(frozen=True)
class Measures:
    """What is known of a file once it has been read."""

    format: Format
    # As an image is shown, after its EXIF orientation.
    width: int | None = None
    height: int | None = None
    # IPTC values, by their dataset's number.
    iptc: dict[int, list[str]] = field(default_factory=dict)


def identify(head: bytes, kind: Kind | None, declared_type: str = "", *names: str) -> Format:
    """The format of a file that is to be stored as `kind`, or as whatever it is. Raises `Invalid` if it can't be."""
    if not head:
        raise Invalid("The file is empty")
    found, claimed = _by_signature(head), _claimed(declared_type, names)
    if kind is None:
        kind = found.kind if found and found.kind is not Kind.FILE else claimed.kind
    if kind is Kind.FILE:
        # Hosts answer 200 with a page that asks to sign in, or says that the file is gone.
        if found is _HTML and claimed.extension in _NEVER_HTML:
            raise Invalid(f"The file is not a .{claimed.extension} file: it is an HTML page")
        return (found or claimed)._replace(kind=kind)
    if found and found.kind is kind:
        return found
    # There are too many video formats to know them all.
    if found is None and kind is claimed.kind is Kind.VIDEO:
        return claimed
    wanted = "a JPEG, PNG, GIF, WebP, AVIF or SVG image" if kind is Kind.IMAGE else "a video"
    actual = f": it is {'an HTML page' if found is _HTML else found.mime_type}" if found else ""
    raise Invalid(f"The file is not {wanted}{actual}")


def _by_signature(head: bytes) -> Format | None:
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = head.decode("utf-16", "replace").encode()
        return next((one for pattern, one in _signatures() if one in {SVG, _HTML} and pattern.match(text)), None)
    return next((one for pattern, one in _signatures() if pattern.match(head)), None)


def _claimed(declared_type: str, names: Iterable[str]) -> Format:
    """What its declared type, and the first of its names that has an extension, make it out to be."""
    extension = next((found[1] for name in names if (found := _EXTENSION.search(name.lower()))), "")
    declared = declared_type.partition(";")[0].strip().lower()
    # The last is what curl sends unless it is told otherwise.
    if not _MIME_TYPE.fullmatch(declared) or declared.endswith(("/octet-stream", "/x-www-form-urlencoded")):
        declared = _known_types().types_map[True].get(f".{extension}", _UNKNOWN)
    kind = Kind.VIDEO if declared.startswith("video/") else Kind.FILE
    if extension in _IMAGE_EXTENSIONS or any(declared == image.mime_type for image in IMAGES):
        kind = Kind.IMAGE
    usual = (_known_types().guess_extension(declared) or "")[1:] if declared != _UNKNOWN else ""
    return Format(declared, extension or (usual if _EXTENSION.fullmatch(f".{usual}") else "bin"), kind)


@cache
def _signatures() -> list[tuple[re.Pattern[bytes], Format]]:
    return [(re.compile(pattern, re.DOTALL), one) for pattern, one in _SIGNATURES.items()]


@cache
def _known_types() -> mimetypes.MimeTypes:
    """Python's own list, which unlike the system's is the same on every machine."""
    return mimetypes.MimeTypes()
