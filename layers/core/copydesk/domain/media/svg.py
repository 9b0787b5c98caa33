"""The size of an SVG image."""

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from copydesk.domain.errors import Invalid
from copydesk.domain.media import limits
from copydesk.domain.media.formats import SVG, Measures

_NUMBER = r"(?:\d{1,9}(?:\.\d*)?|\.\d+)(?:[eE][+-]?0{0,2}\d)?"
_DECLARED_CHARSET = re.compile(rb"<\?xml[^>]*\sencoding\s*=\s*[\"']([\w.-]+)")
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*(px|pt|pc|mm|cm|in|em|)\s*")
_VIEW_BOX = re.compile(rf"\s*[^\s,]+[\s,]+[^\s,]+[\s,]+({_NUMBER})[\s,]+({_NUMBER})\s*")
_PIXELS_IN = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "em": 16}
# What browsers give an image that states no size.
_DEFAULT_SIZE = 300.0, 150.0


def measure(chunks: Iterable[bytes]) -> Measures:
    """Reads all of it, to find out whether it is cut off. Expat loads no external entity, and bounds the others."""
    root: dict[str, str] = {}
    open_elements: list[str] = []
    parser = expat.ParserCreate()

    def enter(name: str, attributes: dict[str, str]) -> None:
        if not open_elements:
            root.update(attributes)
        if len(open_elements) == limits.SVG_DEPTH:
            raise Invalid(f"The SVG image is nested more than {limits.SVG_DEPTH} levels deep")
        open_elements.append(name)

    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _name: open_elements.pop()
    try:
        for chunk in _readable(chunks):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise Invalid(f"The SVG image is damaged or cut off: {error}") from None
    width, height = _size(root)
    return Measures(SVG, max(round(width), 1), max(round(height), 1))


def _readable(chunks: Iterable[bytes]) -> Iterator[bytes | str]:
    """By itself, Expat can't read a charset such as Shift_JIS, in which a character has several bytes."""
    rest = iter(chunks)
    first = next(rest, b"")
    whole = itertools.chain([first], rest)
    declared = _DECLARED_CHARSET.match(first)
    if declared is None:
        return whole
    charset = declared[1].decode()
    # Raises `LookupError` for a codec that is no charset, such as zlib.
    "".encode(charset)
    return codecs.iterdecode(whole, charset)


def _size(root: dict[str, str]) -> tuple[float, float]:
    width, height = (_pixels(root.get(side, "")) for side in ("width", "height"))
    box = _VIEW_BOX.fullmatch(root.get("viewBox", ""))
    if box is None or min(float(box[1]), float(box[2])) < 0.001:
        return width or _DEFAULT_SIZE[0], height or _DEFAULT_SIZE[1]
    ratio = float(box[1]) / float(box[2])
    width = width or height * ratio or float(box[1])
    return width, height or width / ratio


def _pixels(length: str) -> float:
    """0 for a length that is missing, or relative to the page."""
    parts = _LENGTH.fullmatch(length)
    return float(parts[1]) * _PIXELS_IN[parts[2]] if parts else 0
