"""Keeping as HTML what has no component of its own.

Prose goes into `html-block`, an editable, where it can be searched and its links become references. Players and
drawings, which an editable refuses, go into `embed`. The server doesn't clean that, so scripts are removed here.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import nh3
from selectolax.lexbor import LexborNode

from copydesk.domain.content.html_names import ELEMENTS, UNSAFE
from copydesk.domain.content.script_safety import runs_script
from copydesk.domain.content.tree import Component
from copydesk_cli.sources.markup import figures
from copydesk_cli.sources.markup.flow import component
from copydesk_cli.sources.markup.inline import EXTERNAL_REFERENCE

if TYPE_CHECKING:
    from copydesk_cli.sources.markup.converter import Converter

EMBEDDED = ("audio", "embed", "iframe", "math", "object", "svg", "video")

_DRAWINGS = """circle clipPath defs desc ellipse g line linearGradient path polygon polyline radialGradient rect stop
    text tspan annotation menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom mroot mrow ms mspace msqrt mstyle
    msub msubsup msup mtable mtd mtext mtr munder munderover semantics"""
_LEFT_OUT = {"script": "scripts", "style": "style sheets", "input": "form fields"}
_DROPPED_ATTRIBUTES = {"class", "sizes", "srcdoc", "srcset", "style"}
_SCHEMES = {"data", "ftp", "geo", "http", "https", "mailto", "sms", "tel"}


def hold(converter: Converter, node: LexborNode) -> list[Component]:
    for inner in node.css("a[href], img, script, style, input"):
        if inner.tag in _LEFT_OUT:
            converter.findings.leave_out(_LEFT_OUT[inner.tag])
        elif inner.tag == "img":
            if image := figures.image_value(converter, figures.address_of(inner)):
                inner.attrs["src"] = image["url"]
        elif external_id := converter.find_article((inner.attributes["href"] or "").strip()):
            inner.attrs[EXTERNAL_REFERENCE] = external_id
    is_embed = node.css_first(", ".join(EMBEDDED)) is not None
    return [component("embed" if is_embed else "html-block", html=_cleaner().clean(node.html or ""))]


@cache
def _cleaner() -> nh3.Cleaner:
    return nh3.Cleaner(
        tags={*(ELEMENTS - UNSAFE - {"font"}), *EMBEDDED, "param", *_DRAWINGS.split()},
        clean_content_tags={"script", "style"},
        attributes={},
        generic_attribute_prefixes={""},
        attribute_filter=_harmless,
        url_schemes=_SCHEMES,
        link_rel=None,
    )


def _harmless(tag: str, name: str, value: str) -> str | None:
    if name in _DROPPED_ATTRIBUTES or name.startswith("on"):
        return None
    is_prose_or_picture = name in {"alt", "title"} or (tag, name) == ("img", "src")
    return value if is_prose_or_picture or not runs_script(value) else None
