"""Inline HTML in editables: what may stay, and the removal of the rest.

A sanitizer rewrites all that it touches (`&` becomes `&amp;`), so it runs only on a value that needs it. A value is
left alone only if each of its tags is plainly written and allowed. Anything in doubt goes to the sanitizer.
"""

import html
import re
from collections.abc import Collection
from dataclasses import dataclass

# Elements that run or load script, submit forms, change the page, or change how the text after them is parsed.
_DANGEROUS_TAGS = frozenset({
    "applet", "base", "basefont", "bgsound", "body", "button", "embed", "fencedframe", "form", "frame", "frameset",
    "head", "html", "iframe", "import", "input", "isindex", "keygen", "link", "math", "meta", "noembed", "noframes",
    "noscript", "object", "param", "plaintext", "portal", "script", "select", "style", "svg", "template", "textarea",
    "title", "xml", "xmp",
    # SVG's animation elements can set a link's address.
    "animate", "animatemotion", "animatetransform", "set", "use", "handler", "foreignobject",
})  # fmt: skip
# What is inside these is code, not prose.
_REMOVED_WITH_CONTENT = {"script", "style"}
_URL_ATTRIBUTES = frozenset({
    "action", "background", "cite", "codebase", "data", "dynsrc", "formaction", "href", "longdesc", "lowsrc", "ping",
    "poster", "src", "srcset",
})  # fmt: skip
_SCRIPT_SCHEMES = ("javascript", "vbscript", "data")

_SPACE = r"[\t\n\f\r ]"
_ATTRIBUTE = rf"""{_SPACE}++([\w:.-]++)(?:{_SPACE}*+={_SPACE}*+("[^"]*+"|'[^']*+'|[^\t\n\f\r "'<>`]++))?+"""
_ATTRIBUTES = re.compile(_ATTRIBUTE)
_TAG_NAME = r"[A-Za-z][^\t\n\f\r /<>]*+"
_PLAIN_TAG = re.compile(rf"</?({_TAG_NAME})((?:{_ATTRIBUTE})*+){_SPACE}*+/?>")
_PLAIN_COMMENT = re.compile(r"<!--[^<>]*+(?<=--)>")
_MARKUP_START = re.compile(r"<[A-Za-z/!?]")
_TAG_NAMES = re.compile(rf"<({_TAG_NAME})")
_SCHEMES = re.compile(r"(?<![a-z0-9+.-])([a-z][a-z0-9+.-]*+):")
_IGNORED_IN_URLS = re.compile(r"[\x00-\x20]")
_LONG_NUMBER = re.compile(r"&#(?=[0-9]{9})0*+([0-9]{0,8})[0-9]*+")
_ATTRIBUTE_NAME = re.compile(r"(?!on|srcdoc$|form)(?:xml:)?[\w-]+")
_SCRIPT_IN_STYLE = re.compile(r"expression\s*\(|script\s*:|behavior|binding|@import|\\|/\*", re.IGNORECASE)


@dataclass(frozen=True)
class TagPolicy:
    # None allows every harmless tag.
    allowed: Collection[str] | None = None
    denied: Collection[str] = ()

    def allows(self, tag: str) -> bool:
        return tag not in _DANGEROUS_TAGS and tag not in self.denied and (self.allowed is None or tag in self.allowed)


def runs_script(url: str) -> bool:
    """Browsers skip control characters and spaces in an address, so this does too."""
    scheme, colon, _ = _IGNORED_IN_URLS.sub("", _unescape(url)).lower().partition(":")
    return bool(colon) and scheme in _SCRIPT_SCHEMES


def sanitize(value: str, policy: TagPolicy) -> str:
    """The value itself if there is nothing to remove."""
    if "<" not in value:
        return value
    # After the last `>` no tag is complete. `a<b` is text there, but `<img onerror=…` would take the page's next `>`.
    closed, bracket, tail = value.rpartition(">")
    if "=" in tail or "<!" in tail or not _DANGEROUS_TAGS.isdisjoint(_TAG_NAMES.findall(tail.lower())):
        value = closed + bracket + _MARKUP_START.sub(lambda start: "&lt;" + start[0][1:], tail)
    if _has_nothing_to_remove(closed + bracket, policy):
        return value
    return _clean(closed + bracket + tail.replace("<", "&lt;"), policy)


def visible_text(value: str) -> str:
    return _unescape(_PLAIN_COMMENT.sub("", _PLAIN_TAG.sub("", value)))


def _unescape(text: str) -> str:
    """Python refuses numbers of thousands of digits. Browsers pass over the zeros, and any eight are out of range."""
    return html.unescape(_LONG_NUMBER.sub(r"&#0\1", text))


def _has_nothing_to_remove(value: str, policy: TagPolicy) -> bool:
    position = 0
    while start := _MARKUP_START.search(value, position):
        if tag := _PLAIN_TAG.match(value, start.start()):
            attributes = ((name.lower(), _unescape(text.strip("\"'"))) for name, text in _ATTRIBUTES.findall(tag[2]))
            if not policy.allows(tag[1].lower()) or not all(_is_harmless(*attribute) for attribute in attributes):
                return False
            position = tag.end()
        elif comment := _PLAIN_COMMENT.match(value, start.start()):
            position = comment.end()
        else:
            return False
    return True


def _is_harmless(attribute: str, value: str) -> bool:
    if attribute == "style":
        return not _SCRIPT_IN_STYLE.search(value)
    return bool(_ATTRIBUTE_NAME.fullmatch(attribute)) and not (attribute in _URL_ATTRIBUTES and runs_script(value))


def _clean(value: str, policy: TagPolicy) -> str:
    import nh3

    lowered = value.lower()
    # The sanitizer wants lists of what may stay, so they are drawn from the value itself.
    return nh3.clean(
        value,
        tags={tag for tag in _TAG_NAMES.findall(lowered) if policy.allows(tag)},
        clean_content_tags=_REMOVED_WITH_CONTENT,
        attributes={},
        generic_attribute_prefixes={""},
        attribute_filter=lambda _tag, attribute, text: text if _is_harmless(attribute, text) else None,
        url_schemes=set(_SCHEMES.findall(lowered)).difference(_SCRIPT_SCHEMES),
        link_rel=None,
    )
