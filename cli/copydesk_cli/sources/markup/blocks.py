"""Which function converts which element, and those for headings, lists, quotes and code."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from selectolax.lexbor import LexborNode

from copydesk.domain.content.tree import Component
from copydesk_cli.sources.markup import figures, holders, tables
from copydesk_cli.sources.markup.flow import component
from copydesk_cli.sources.markup.inline import Attributes

if TYPE_CHECKING:
    from copydesk_cli.sources.markup.converter import Converter

    Convert = Callable[[Converter, LexborNode], list[Component]]

HEADINGS = {f"h{level}": f"heading-{level}" for level in range(1, 7)} | {"h2": "subtitle"}

_LANGUAGE = re.compile(r"\blang(?:uage)?-([\w+#-]+)")


def converter_for(name: str, attributes: Attributes) -> Convert | None:
    """None for an element that only wraps or marks text."""
    if attributes and name in {"div", "figure", "ul", "dl", "section"}:
        for class_name in (attributes.get("class") or "").split():
            if class_name in _BY_CLASS:
                return _BY_CLASS[class_name]
    return _BY_NAME.get(name)


def _heading(converter: Converter, node: LexborNode) -> list[Component]:
    return converter.inside(node, HEADINGS[node.tag or ""])


def _list(converter: Converter, node: LexborNode) -> list[Component]:
    ordered = node.tag == "ol"
    if ordered and _has_its_own_numbers(node):
        return holders.hold(converter, node)
    items: list[list[Component]] = []
    for child in node.iter(include_text=True):
        if child.tag == "li":
            items.append(converter.inside(child))
        elif stray := converter.blocks([child]):
            # Many editors put a nested list after its item, not into it.
            items[-1:] = [[*items[-1], *stray]] if items else [stray]
    if not any(items):
        return []
    children = [_item(blocks) for blocks in items if blocks or ordered]
    return [component("ordered-list" if ordered else "list", {"items": children})]


def _has_its_own_numbers(node: LexborNode) -> bool:
    attributes = node.attributes
    counts_otherwise = (attributes.get("start") or "1") != "1" or (attributes.get("type") or "1") != "1"
    return counts_otherwise or "reversed" in attributes or any("value" in item.attributes for item in node.iter())


def _item(blocks: list[Component]) -> Component:
    text = blocks.pop(0)["content"]["text"] if blocks and blocks[0]["component"] == "paragraph" else ""
    return (
        component("nested-list-item", {"children": blocks}, text=text) if blocks else component("list-item", text=text)
    )


def _quote(converter: Converter, node: LexborNode) -> list[Component]:
    nodes = list(node.iter(include_text=True))
    while nodes and not nodes[-1].is_element_node and not (nodes[-1].text_content or "").strip():
        nodes.pop()
    cited = nodes.pop() if len(nodes) > 1 and nodes[-1].tag in {"cite", "footer"} else None
    children = converter.blocks(nodes)
    source, rest = converter.line(cited)
    return [component("quote", {"children": children}, source=source), *rest] if children or source else rest


def _preformatted(converter: Converter, node: LexborNode) -> list[Component]:
    inner = [child for child in node.iter(include_text=True) if child.is_element_node or child.text().strip()]
    code = inner[0] if len(inner) == 1 and inner[0].tag == "code" else None
    kind = "code" if code else "preformatted"
    blocks: list[Component] = []
    for block in converter.blocks((code or node).iter(include_text=True), kind, keeps_spaces=True):
        if block["component"] != kind:
            blocks.append(block)
        elif blocks and blocks[-1]["component"] == kind:
            # A highlighter has put each line into an element of its own.
            blocks[-1]["content"]["text"] += "\n" + block["content"]["text"].removesuffix("\n")
        elif block["content"]["text"].strip():
            blocks.append(component(kind, text=block["content"]["text"].removesuffix("\n")))
    if code and blocks and (language := _LANGUAGE.search(f"{code.attrs.get('class')} {node.attrs.get('class')}")):
        blocks[0]["data"] = {"language": language[1]}
    return blocks


def _details(converter: Converter, node: LexborNode) -> list[Component]:
    summary = next((child for child in node.iter() if child.tag == "summary"), None)
    text, rest = converter.line(summary)
    children = rest + converter.blocks(figures.children_but(node, summary))
    return [component("details", {"children": children}, summary=text)]


_BY_NAME: dict[str, Convert] = {
    **dict.fromkeys(HEADINGS, _heading),
    **dict.fromkeys(("ul", "ol", "menu", "dir"), _list),
    **dict.fromkeys(("dl", *holders.EMBEDDED), holders.hold),
    "blockquote": _quote,
    "details": _details,
    "figure": figures.figure,
    "hr": lambda _converter, _node: [component("divider")],
    "img": figures.image,
    "pre": _preformatted,
    "table": tables.table,
    "xmp": _preformatted,
}
# WordPress' classes. They are in its exports, and in pages that were saved from its sites.
_BY_CLASS: dict[str, Convert] = {
    **dict.fromkeys(("gallery", "wp-block-gallery", "tiled-gallery"), figures.gallery),
    **dict.fromkeys(("wp-caption", "gallery-item"), figures.figure),
    **dict.fromkeys(("wp-block-cover", "wp-block-cover-image"), figures.cover),
    "wp-block-embed__wrapper": figures.embedded_address,
}
