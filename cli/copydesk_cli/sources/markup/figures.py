"""Images, galleries, and other things with a caption."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from selectolax.lexbor import LexborNode

from copydesk.domain.content.links import check_media
from copydesk.domain.content.tree import Component
from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import JsonObject
from copydesk_cli.sources.addresses import is_same_picture
from copydesk_cli.sources.markup.flow import component, escape, escape_attribute
from copydesk_cli.sources.markup.inline import Attributes
from copydesk_cli.sources.model import Findings

if TYPE_CHECKING:
    from copydesk_cli.sources.markup.converter import Converter

_IMAGES = {"image", "linked-image"}
# Where a page loads its images late, `src` is only a placeholder.
_ADDRESS_ATTRIBUTES = ("data-src", "data-lazy-src", "data-original", "src")
_BACKGROUND = re.compile(r"background-image:\s*url\(['\"]?([^'\")]+)")
_WEB_ADDRESS = re.compile(r"https?://\S+")


def as_text(node: LexborNode, name: str, attributes: Attributes, findings: Findings) -> str | None:
    """The text that stands for a small picture or a form field. None for any other element."""
    if name == "img" and {"emoji", "wp-smiley"}.intersection((attributes.get("class") or "").split()):
        return attributes.get("alt") or None
    if name == "svg" and attributes.get("aria-hidden") == "true" and not node.text().strip():
        findings.leave_out("icons")
        return " "
    if name == "noscript" and (before := node.prev) and before.tag == "img" and not node.text().strip():
        # The same image again, for browsers that don't load it late.
        return ""
    if name != "input":
        return None
    if attributes.get("type") == "checkbox":
        return "☑ " if "checked" in attributes else "☐ "
    findings.leave_out("form fields")
    return " "


def address_of(node: LexborNode) -> str:
    attributes = node.attributes
    given = next(filter(None, map(attributes.get, _ADDRESS_ATTRIBUTES)), "")
    return given.strip() or (attributes.get("srcset") or "").strip().partition(" ")[0]


def image(converter: Converter, node: LexborNode) -> list[Component]:
    alt, title = node.attributes.get("alt"), (node.attributes.get("title") or "").strip()
    blocks = _image(converter, address_of(node), alt)
    if title and converter.titles_are_captions and blocks and blocks[0]["component"] in _IMAGES:
        blocks[0]["content"]["caption"] = escape(title)
    elif title and title != alt:
        converter.findings.leave_out("tooltips of images")
    return blocks


def image_value(converter: Converter, address: str, alt: str | None = None) -> JsonObject | None:
    try:
        value = check_media({"url": address}) if address else None
    except Invalid:
        value = None
    if value is None:
        converter.findings.leave_out("images without a usable address")
        return None
    converter.images.append(address)
    return value | ({"alt": alt.strip()} if alt and alt.strip() else {})


def _image(converter: Converter, address: str, alt: str | None) -> list[Component]:
    value = image_value(converter, address, alt)
    if value is None:
        return [component("paragraph", text=escape(alt))] if alt and alt.strip() else []
    link = next((tag.link for tag in reversed(converter.open_tags) if tag.link), None)
    if link and not is_same_picture(link["href"], address):
        return [component("linked-image", image=value, link=link)]
    return [component("image", image=value)]


def figure(converter: Converter, node: LexborNode) -> list[Component]:
    blocks, caption, rest = _with_caption(converter, node)
    only = blocks[0] if len(blocks) == 1 else {}
    own_caption = {"quote": "source", "gallery": "caption", **dict.fromkeys(_IMAGES, "caption")}
    if caption and (name := own_caption.get(only.get("component", ""))) and name not in only.get("content", {}):
        only.setdefault("content", {})[name] = caption
    elif caption:
        blocks = [component("figure", {"children": blocks}, caption=caption)]
    return blocks + rest


def gallery(converter: Converter, node: LexborNode) -> list[Component]:
    blocks, caption, rest = _with_caption(converter, node)
    images = _out_of_lists(blocks)
    if images and all(block["component"] in _IMAGES for block in images):
        return [component("gallery", {"images": images}, caption=caption), *rest]
    return blocks + ([component("paragraph", text=caption)] if caption else []) + rest


def cover(converter: Converter, node: LexborNode) -> list[Component]:
    """Text over a picture, which may be only the element's background."""
    styles = " ".join(one.attributes.get("style") or "" for one in (node, *node.iter()))
    background = _BACKGROUND.search(styles)
    return (_image(converter, background[1], None) if background else []) + converter.inside(node)


def embedded_address(converter: Converter, node: LexborNode) -> list[Component]:
    """WordPress stores only the address of a video or a post, and asks its provider for a player when it is shown."""
    address = node.text().strip()
    if not _WEB_ADDRESS.fullmatch(address):
        return converter.inside(node)
    link = f'<a href="{escape_attribute(address)}">{escape(address)}</a>'
    return [component("embed", html=link) | {"data": {"url": address}}]


def children_but(node: LexborNode, other: LexborNode | None) -> list[LexborNode]:
    return [child for child in node.iter(include_text=True) if other is None or child.mem_id != other.mem_id]


def _with_caption(converter: Converter, node: LexborNode) -> tuple[list[Component], str, list[Component]]:
    caption = next((child for child in node.iter() if _is_caption(child)), None)
    return converter.blocks(children_but(node, caption)), *converter.line(caption)


def _is_caption(node: LexborNode) -> bool:
    return node.tag == "figcaption" or "wp-caption-text" in (node.attributes.get("class") or "")


def _out_of_lists(blocks: list[Component]) -> list[Component]:
    flat = []
    for block in blocks:
        if block["component"] in {"list", "nested-list-item", "gallery"} and "content" not in block:
            flat += _out_of_lists(*block["containers"].values())
        else:
            flat.append(block)
    return flat
