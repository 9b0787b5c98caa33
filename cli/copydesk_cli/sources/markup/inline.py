"""The markup that stays inside a text: emphasis and links, but no fonts, colours or classes."""

import re

from copydesk.domain.json_values import JsonObject
from copydesk_cli.sources.markup.flow import InlineTag, escape_attribute

EXTERNAL_REFERENCE = "data-li-document-external-ref"

Attributes = dict[str, str | None]

_KEPT = {
    name: name
    for name in "abbr b bdi bdo cite code del dfn em i ins kbd mark q rp rt ruby s samp small strong sub sup time u var".split()  # noqa: SIM905, E501
} | {"acronym": "abbr", "strike": "s", "tt": "code"}
_KEPT_ATTRIBUTES = ("title", "datetime", "lang", "dir")
# Word processors write emphasis as styles.
_STYLES = {
    "strong": re.compile(r"font-weight:\s*(?:bold|[6-9]00)"),
    "em": re.compile(r"font-style:\s*italic"),
    "u": re.compile(r"text-decoration[\w-]*:\s*underline"),
    "s": re.compile(r"text-decoration[\w-]*:\s*line-through"),
}
_NOT_BOLD = re.compile(r"font-weight:\s*normal")


def inline_tag(name: str, attributes: Attributes) -> InlineTag | None:
    """What to write for an element other than a link, if anything."""
    style = attributes.get("style") or ""
    if name in _KEPT and not (name == "b" and _NOT_BOLD.search(style)):
        return InlineTag(f"<{_KEPT[name]}{_written(attributes, _KEPT_ATTRIBUTES)}>", f"</{_KEPT[name]}>")
    names = [tag for tag, pattern in _STYLES.items() if pattern.search(style)] if name == "span" else []
    start, end = "".join(f"<{tag}>" for tag in names), "".join(f"</{tag}>" for tag in reversed(names))
    if attributes.get("lang") or attributes.get("dir") == "rtl":
        start, end = f"<span{_written(attributes, ('lang', 'dir'))}>{start}", f"{end}</span>"
    return InlineTag(start, end) if start else None


def link_tag(href: str, attributes: Attributes, external_id: str | None) -> InlineTag:
    link: JsonObject = {"href": href}
    if external_id:
        link |= {"$ref": "document", "reference": {"externalId": external_id}}
    given = attributes | {"href": href, EXTERNAL_REFERENCE: external_id}
    return InlineTag(f"<a{_written(given, ('href', 'title', 'target', 'rel', EXTERNAL_REFERENCE))}>", "</a>", link)


def _written(attributes: Attributes, names: tuple[str, ...]) -> str:
    return "".join(f' {name}="{escape_attribute(value)}"' for name in names if (value := attributes.get(name)))
