"""Running text, gathered into components of one kind between the blocks that interrupt it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from copydesk.domain.content.tree import Component
from copydesk.domain.json_values import Json, JsonObject

_BLANKS = re.compile(r"[ \t\r\n]+")


class InlineTag(NamedTuple):
    start: str
    end: str
    # Of a link: the value that a link directive would have.
    link: JsonObject | None = None


def component(name: str, containers: dict[str, list[Component]] | None = None, **content: Json) -> Component:
    """Leaves out what is empty."""
    made: Component = {"component": name}
    if filled := {key: value for key, value in content.items() if value}:
        made["content"] = filled
    if containers:
        made["containers"] = {key: children for key, children in containers.items() if children}
    return made


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def escape_attribute(text: str) -> str:
    return escape(text).replace('"', "&quot;")


@dataclass
class Flow:
    """Tags, spaces and line breaks are written only once a word follows them.

    So nothing is left empty or padded, and in `<b>one<img>two</b>` both paragraphs around the image are bold.
    """

    # The inline elements that the walk is in, and the link targets that it has passed. Nested flows share both.
    open_tags: list[InlineTag]
    anchors: list[str]
    kind: str = "paragraph"
    keeps_spaces: bool = False
    blocks: list[Component] = field(default_factory=list)
    _parts: list[str] = field(default_factory=list)
    _tags_written: int = 0
    _gap: str = ""

    def text(self, text: str) -> None:
        if self.keeps_spaces:
            self._write(escape(text))
            return
        if "\n" in text or "  " in text or "\t" in text or "\r" in text:
            text = _BLANKS.sub(" ", text)
        if text.startswith(" "):
            self._gap = self._gap or " "
        words = text.strip(" ")
        if words.isspace():
            # A no-break space. Editors leave these in paragraphs that are otherwise empty.
            self._gap += text.lstrip(" ")
        elif words:
            self._write(escape(words))
            self._gap = " " if text.endswith(" ") else ""

    def line_break(self) -> None:
        if self.keeps_spaces:
            self._write("\n")
        else:
            self._gap = self._gap.rstrip(" ") + "<br>"

    def close_tag(self) -> None:
        tag = self.open_tags.pop()
        if self._tags_written > len(self.open_tags):
            self._parts.append(tag.end)
            self._tags_written -= 1

    def end_paragraph(self) -> None:
        if self._parts:
            self._parts += [tag.end for tag in reversed(self.open_tags[: self._tags_written])]
            self.blocks.append({"component": self.kind, "content": {"text": "".join(self._parts)}})
        self._parts, self._tags_written, self._gap = [], 0, ""

    def _write(self, markup: str) -> None:
        if self._parts:
            self._parts.append(self._gap)
        while self.anchors:
            self._parts.append(f'<span id="{escape_attribute(self.anchors.pop(0))}"></span>')
        self._parts += [*(tag.start for tag in self.open_tags[self._tags_written :]), markup]
        self._tags_written, self._gap = len(self.open_tags), ""
