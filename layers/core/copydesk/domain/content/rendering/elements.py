"""HTML as a tree of elements, however sloppily it was written.

An element ends wherever a browser would end it, or sooner. So once the tree is written with all its end tags, a
browser has nothing left to repair, and reads the same tree. Unlike a browser, this takes `<div/>` for an empty element
and a `<td>` without its table, as the authors of templates mean them.

Text and attribute values keep their character references as they were written.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import TypeAlias


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


VOID = _tags("area base basefont bgsound br col embed frame hr image img input keygen link meta param source track wbr")
HEADINGS = _tags("h1 h2 h3 h4 h5 h6")
# A paragraph can hold none of these.
BLOCKS = HEADINGS | _tags(
    "address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure footer form "
    "header hgroup hr li listing main menu nav ol p plaintext pre search section summary table ul xmp"
)
CODE = _tags("script style")
# The elements that belong in certain others, with those others.
PARENTS: Mapping[str, frozenset[str]] = {
    "li": _tags("ul ol menu"),
    **dict.fromkeys(("dt", "dd"), _tags("dl")),
    **dict.fromkeys(("caption", "colgroup", "thead", "tbody", "tfoot"), _tags("table")),
    "col": _tags("table colgroup"),
    "tr": _tags("table thead tbody tfoot"),
    **dict.fromkeys(("td", "th"), _tags("table thead tbody tfoot tr")),
}
TABLE_PARTS = frozenset(PARENTS) - {"li", "dt", "dd"}
_CELLS = _tags("td th caption")

_MOST_DEPTH = 100
_NAME = re.compile(r"""[^\s"'<>/=\x00\ud800-\udfff]+""")
_NEEDS_ESCAPE = re.compile(r'[<>"\x00]|&(?!#?\w+;)')
_ESCAPES = {"<": "&lt;", ">": "&gt;", '"': "&quot;", "&": "&amp;", "\x00": ""}
# Stands for `&` while the parser runs, so that it decodes nothing. No stored text holds half of a surrogate pair.
_AMPERSAND = "\udc26"


@dataclass
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)


Node: TypeAlias = Element | str


def parse(html: str) -> list[Node]:
    """Leaves out comments, and end tags that end nothing."""
    # No tag is complete after the last `>`, and a stray `<![` makes the parser raise.
    closed, bracket, tail = html.rpartition(">")
    builder = _TreeBuilder()
    builder.feed((closed + bracket + tail.replace("<", "&lt;")).replace("<![", "<!x[").replace("&", _AMPERSAND))
    builder.close()
    return builder.root.children


def escape_written(text: str) -> str:
    """Makes text safe between tags and in an attribute, and leaves its character references as they are."""
    return _NEEDS_ESCAPE.sub(lambda found: _ESCAPES[found[0]], text)


def start_tag(tag: str, attributes: Mapping[str, str]) -> str:
    return "".join((f"<{tag}", *(f' {name}="{escape_written(value)}"' for name, value in attributes.items()), ">"))


def end_tag(tag: str) -> str:
    return "" if tag in VOID else f"</{tag}>"


class _TreeBuilder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.root = Element("")
        self._open = [self.root]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = self._add(tag, attrs)
        if element and tag not in VOID and len(self._open) < _MOST_DEPTH:
            self._open.append(element)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._add(tag, attrs)

    def handle_endtag(self, tag: str) -> None:
        if tag == "br":
            self._add(tag, [])
        elif not self._end(HEADINGS if tag in HEADINGS else frozenset({tag})) and tag in BLOCKS:
            # The words on either side were meant to be apart.
            self.handle_data("\n")

    def handle_data(self, data: str) -> None:
        self._open[-1].children.append(data.replace(_AMPERSAND, "&"))

    def _add(self, tag: str, attrs: list[tuple[str, str | None]]) -> Element | None:
        if not _NAME.fullmatch(tag):
            self.handle_data(self.get_starttag_text() or "")
            return None
        self._make_room_for(tag)
        element = Element(tag)
        for name, value in attrs:
            if _NAME.fullmatch(name):
                element.attributes.setdefault(name, (value or "").replace(_AMPERSAND, "&"))
        self._open[-1].children.append(element)
        return element

    def _make_room_for(self, tag: str) -> None:
        """Ends the open elements that can't hold this one."""
        if tag in BLOCKS:
            self._end(frozenset({"p"}))
        if tag in TABLE_PARTS:
            if depth := self._innermost(PARENTS[tag]):
                del self._open[depth + 1 :]
            else:
                self._end(_CELLS if tag in _CELLS else frozenset({tag}))
        elif tag in PARENTS:
            self._end(frozenset({"li"} if tag == "li" else {"dt", "dd"}), unless_inside=PARENTS[tag])
        elif tag == "table":
            self._end(frozenset({tag}), unless_inside=_CELLS)
        elif tag in HEADINGS:
            self._end(HEADINGS)
        elif tag in {"a", "button", "option"}:
            self._end(frozenset({tag}))

    def _end(self, tags: frozenset[str], unless_inside: frozenset[str] = frozenset()) -> bool:
        depth = self._innermost(tags | unless_inside)
        if not depth or self._open[depth].tag not in tags:
            return False
        del self._open[depth:]
        return True

    def _innermost(self, tags: frozenset[str]) -> int:
        """The depth of the innermost open element with one of these tags, or 0."""
        return next((depth for depth in range(len(self._open) - 1, 0, -1) if self._open[depth].tag in tags), 0)
