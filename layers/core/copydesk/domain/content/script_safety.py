"""Which addresses and attributes can run script in a browser."""

import html
import re

from copydesk.domain.content.html_names import URL_ATTRIBUTES

_SCRIPT_SCHEMES = ("javascript", "vbscript", "data")
_IGNORED_IN_URLS = re.compile(r"[\x00-\x20]")
_LONG_NUMBER = re.compile(r"&#(?=[0-9]{9})0*+([0-9]{0,8})[0-9]*+")
# SVG is missing on purpose: it can hold script.
_INLINE_PICTURE = re.compile(r"\s*data:image/(?:a?png|p?jpe?g|gif|webp|avif|bmp|tiff|x-icon)[;,]", re.IGNORECASE)
_PICTURE_ATTRIBUTES = {"src", "srcset", "poster", "background"}
_ATTRIBUTE_NAME = re.compile(r"(?!on|srcdoc$|form)(?:xml:)?[\w-]+")
_SCRIPT_IN_STYLE = re.compile(r"expression\s*\(|script\s*:|behavior|binding|@import|\\|/\*", re.IGNORECASE)


def runs_script(url: str) -> bool:
    """Browsers skip control characters and spaces in an address, so this does too."""
    scheme, colon, _ = unescape(url).partition(":")
    return bool(colon) and _IGNORED_IN_URLS.sub("", scheme).lower() in _SCRIPT_SCHEMES


def is_inline_picture(url: str) -> bool:
    return bool(_INLINE_PICTURE.match(url))


def is_harmless(attribute: str, value: str) -> bool:
    if attribute == "style":
        return not _SCRIPT_IN_STYLE.search(value)
    if attribute in URL_ATTRIBUTES:
        is_picture = attribute in _PICTURE_ATTRIBUTES and is_inline_picture(value)
        return attribute != "formaction" and (is_picture or not runs_script(value))
    return bool(_ATTRIBUTE_NAME.fullmatch(attribute))


def unescape(text: str) -> str:
    """Python refuses numbers of thousands of digits. Browsers pass over the zeros, and any eight are out of range."""
    return html.unescape(_LONG_NUMBER.sub(r"&#0\1", text)) if "&" in text else text
