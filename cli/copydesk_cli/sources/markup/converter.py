"""The walk over an HTML tree that gives components."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from urllib.parse import unquote

from selectolax.lexbor import LexborNode

from copydesk.domain.content.script_safety import runs_script
from copydesk.domain.content.tree import Component
from copydesk.domain.errors import Invalid
from copydesk_cli.sources.markup import blocks, figures, holders, parsing
from copydesk_cli.sources.markup.flow import Flow, InlineTag
from copydesk_cli.sources.markup.inline import Attributes, inline_tag, link_tag
from copydesk_cli.sources.model import Findings

# Each level takes up to three of the 32 that a document may have.
_NESTED_BLOCKS = 10
_BLANK_LINE = re.compile(r"\n[ \t\r\xa0]*+\n[ \t\r\n\xa0]*+")
_HIDDEN = re.compile(r"display:\s*none")
_LEFT_OUT = {"script": "scripts", "style": "style sheets", "template": "scripts", "frame": "frames"}
# Each ends the paragraph before it and its own, and adds nothing else.
_WRAPPERS = frozenset(
    """address article aside caption center dd dialog div dt fieldset figcaption footer form header hgroup legend li
    main marquee nav p search section summary""".split()  # noqa: SIM905
)
_SET_APART = {"button", "label", "noscript", "option", "textarea", "title"}


class Newlines(Enum):
    """What a newline in the text means."""

    SPACES = auto()
    # A blank line ends a paragraph, outside any `<p>`.
    PARAGRAPHS = auto()
    # A blank line ends a paragraph, and a single newline is a line break: WordPress' classic posts, and plain text.
    BREAKS = auto()


@dataclass
class Converter:
    """For one article."""

    findings: Findings
    place: str = ""
    # The external id of the article that an address leads to, if there is one.
    find_article: Callable[[str], str | None] = lambda _address: None
    newlines: Newlines = Newlines.SPACES
    # The addresses of the images that it has met.
    images: list[str] = field(default_factory=list)
    # Markdown has no other way to give an image a caption. In HTML, a title is often just the file's name.
    titles_are_captions: bool = False
    open_tags: list[InlineTag] = field(default_factory=list)
    _anchors: list[str] = field(default_factory=list)
    _linked_anchors: set[str] = field(default_factory=set)
    _depth: int = 0

    def convert(self, markup: str) -> list[Component]:
        body = parsing.parse(f"<body>{markup}").body
        return self.convert_tree(body) if body else []

    def convert_tree(self, root: LexborNode) -> list[Component]:
        self._linked_anchors = {unquote((link.attributes["href"] or "")[1:]) for link in root.css('a[href^="#"]')}
        try:
            return self.blocks(root.iter(include_text=True))
        except RecursionError:
            raise Invalid("Its HTML is nested hundreds of levels deep: look for tags that are never closed") from None

    def blocks(
        self, nodes: Iterable[LexborNode], kind: str = "paragraph", *, keeps_spaces: bool = False
    ) -> list[Component]:
        """The components for these nodes. Their running text becomes components of this kind."""
        flow = Flow(self.open_tags, self._anchors, kind, keeps_spaces)
        self._depth += 1
        self._walk(nodes, flow)
        self._depth -= 1
        flow.end_paragraph()
        return flow.blocks

    def inside(self, node: LexborNode, kind: str = "paragraph") -> list[Component]:
        self._note_anchor(node.attributes)
        return self.blocks(node.iter(include_text=True), kind)

    def line(self, node: LexborNode | None) -> tuple[str, list[Component]]:
        """For a caption or the like: its text as one editable, and whatever follows that an editable can't hold."""
        rest, texts = self.inside(node) if node else [], []
        while rest and rest[0]["component"] == "paragraph":
            texts.append(rest.pop(0)["content"]["text"])
        return "<br>".join(texts), rest

    def _walk(self, nodes: Iterable[LexborNode], flow: Flow) -> None:
        for node in nodes:
            if node.is_text_node:
                self._text(node, flow)
            elif node.is_element_node:
                self._element(node, node.tag or "", flow)

    def _text(self, node: LexborNode, flow: Flow) -> None:
        text = node.text_content or ""
        if self.newlines is Newlines.SPACES or flow.keeps_spaces or "\n" not in text:
            flow.text(text)
            return
        breaks = self.newlines is Newlines.BREAKS
        is_loose = breaks or (node.parent is not None and node.parent.tag == "body")
        if (before := node.prev) and before.tag == "br":
            text = re.sub(r"\A[ \t]*\n(?![ \t]*\n)", "", text)
        for number, paragraph in enumerate(_BLANK_LINE.split(text) if is_loose else [text]):
            if number:
                flow.end_paragraph()
            for index, line in enumerate(paragraph.split("\n") if breaks else [paragraph]):
                if index:
                    flow.line_break()
                flow.text(line)

    def _element(self, node: LexborNode, name: str, flow: Flow) -> None:
        attributes = node.attributes
        if ("hidden" in attributes or _HIDDEN.search(attributes.get("style") or "")) and node.text().strip():
            self.findings.warn("Text that the HTML hides is now shown", self.place)
        if name in _LEFT_OUT:
            self.findings.leave_out(_LEFT_OUT[name])
        elif name == "br":
            flow.line_break()
        elif (text := figures.as_text(node, name, attributes, self.findings)) is not None:
            flow.text(text)
        elif convert := blocks.converter_for(name, attributes):
            flow.end_paragraph()
            too_deep = self._depth > _NESTED_BLOCKS and node.css_first("ul, ol, table, blockquote, figure, details")
            self._note_anchor(attributes)
            flow.blocks += holders.hold(self, node) if too_deep else convert(self, node)
        else:
            self._note_anchor(attributes)
            self._running_text(node, name, attributes, flow)

    def _running_text(self, node: LexborNode, name: str, attributes: Attributes, flow: Flow) -> None:
        def set_apart() -> None:
            if name in _WRAPPERS:
                flow.end_paragraph()
            elif name in _SET_APART or (name == "a" and "button" in (attributes.get("class") or "")):
                flow.text(" ")

        set_apart()
        tag = self._link(attributes) if name == "a" else inline_tag(name, attributes)
        if tag:
            self.open_tags.append(tag)
        self._walk(node.iter(include_text=True), flow)
        if tag:
            flow.close_tag()
        set_apart()

    def _link(self, attributes: Attributes) -> InlineTag | None:
        href = (attributes.get("href") or "").strip()
        if href and runs_script(href):
            self.findings.leave_out("links that run a script")
            return None
        return link_tag(href, attributes, self.find_article(href)) if href else None

    def _note_anchor(self, attributes: Attributes) -> None:
        """Keeps the targets of links within the article, such as footnotes."""
        if (name := attributes.get("id") or attributes.get("name")) and name in self._linked_anchors:
            self._linked_anchors.remove(name)
            self._anchors.append(name)
