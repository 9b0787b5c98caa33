"""Tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from selectolax.lexbor import LexborNode

from copydesk.domain.content.tree import Component
from copydesk_cli.sources.markup import holders
from copydesk_cli.sources.markup.flow import component

if TYPE_CHECKING:
    from copydesk_cli.sources.markup.converter import Converter

_CONTAINERS = {"thead": "head", "tbody": "rows", "tfoot": "foot"}


def table(converter: Converter, node: LexborNode) -> list[Component]:
    rows = [
        (_CONTAINERS[part.tag], [cell for cell in row.iter() if cell.tag in {"td", "th"}])
        for part in node.iter()
        if part.tag in _CONTAINERS
        for row in part.iter()
    ]
    cells = [cell for _, row in rows for cell in row]
    captions = [part for part in node.iter() if part.tag == "caption"]
    if node.attributes.get("role") == "presentation" or node.css_first("td h1, td h2") or len(captions) > 1:
        # It lays out a page, as old sites did, and holds no data.
        return [block for part in (*captions, *cells) for block in converter.inside(part)]
    if any((cell.attributes.get(span) or "1") != "1" for cell in cells for span in ("colspan", "rowspan")):
        return holders.hold(converter, node)
    caption, rest = converter.line(captions[0] if captions else None)
    containers: dict[str, list[Component]] = {name: [] for name in _CONTAINERS.values()}
    for name, row in rows:
        containers[name].append(component("table-row", {"cells": [_cell(converter, cell) for cell in row]}))
    return [*rest, component("table", containers, caption=caption)] if cells or caption else rest


def _cell(converter: Converter, node: LexborNode) -> Component:
    text, rest = converter.line(node)
    if rest:
        first = [component("paragraph", text=text)] if text else []
        return component("nested-table-cell", {"children": first + rest})
    return component("table-header-cell" if node.tag == "th" else "table-cell", text=text)
