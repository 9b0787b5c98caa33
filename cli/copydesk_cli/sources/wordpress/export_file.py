"""An export's XML, an item at a time.

Each item is cut out and parsed by itself. So memory stays flat, a damaged post fails alone, and the parser never sees
a document type, which is where entities that expand or read files would be declared.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from lxml import etree

from copydesk.domain.errors import Invalid
from copydesk_cli.sources import text_files
from copydesk_cli.sources.markup.flow import escape
from copydesk_cli.sources.model import Findings

_CHUNK = 1 << 20
# Room for the largest document, with thousands of comments.
_PIECE_CHARACTERS = 50_000_000
_MARK = re.compile(r"<(?:!\[CDATA\[|!--|item>|item\s|/item\s*>|/channel\s*>|/rss\s*>|rss\s|!ENTITY)")
_LONGEST_MARK = 20
_ENDS = {"<![CDATA[": "]]>", "<!--": "-->"}
_PREFIXES = {"wp", "content", "excerpt", "dc"}
_USED_PREFIX = re.compile(r"[<\s](?!xml)([A-Za-z][\w-]*+):[A-Za-z]")
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?\]\]>|&(?:#?\w+;)?", re.DOTALL)
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True)


class Piece(NamedTuple):
    """An `<item>`, or the `<channel>` with what stands before its first item."""

    xml: str
    line: int
    is_item: bool

    def guess(self, name: str) -> str | None:
        """A short field, from XML that can't be parsed."""
        found = re.search(rf"<{name}>\s*(?:<!\[CDATA\[)?\s*([\w-]{{1,40}})", self.xml)
        return found[1] if found else None

    def without_content(self) -> "Piece":
        """Far quicker to parse."""
        before, _, rest = self.xml.partition("<content:encoded><![CDATA[")
        _, end, after = rest.partition("]]></content:encoded>")
        return self._replace(xml=before + after) if end else self


@dataclass
class Item:
    # By their tags, such as "wp:post_id". One that is missing is empty.
    fields: dict[str, str] = field(default_factory=dict)
    # The children of each element that has some, such as a comment or an author.
    groups: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    # Each with its taxonomy, such as "post_tag".
    terms: list[tuple[str, str]] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def all(self, name: str) -> list[dict[str, str]]:
        return [group for tag, group in self.groups if tag == name]

    @property
    def custom_fields(self) -> list[tuple[str, str]]:
        return [(one.get("wp:meta_key", "").strip(), one.get("wp:meta_value", "")) for one in self.all("wp:postmeta")]


def pieces(path: Path, charset: str) -> Iterator[Piece]:
    """Raises `Invalid` if the file as a whole is damaged."""
    line, in_item, has_head, is_whole = 1, False, False, False
    with text_files.open_text(path, charset) as file:
        for before, mark in _between_marks(file):
            if mark == "<!ENTITY":
                raise Invalid("The XML declares entities of its own, which WordPress never does. They are not expanded")
            if in_item:
                yield Piece(f"<item{before}" + ("</item>" if mark.startswith("</item") else ""), line, is_item=True)
            elif not has_head and (start := before.find("<channel")) >= 0:
                has_head = True
                yield Piece(f"{before[start:]}</channel>", line + before.count("\n", 0, start), is_item=False)
            elif mark.startswith("</item"):
                yield Piece(f"{before}</item>", line, is_item=True)
            line += before.count("\n")
            in_item = mark == "<item"
            is_whole = mark.startswith(("</channel", "</rss"))
            # Several exports may have been joined.
            has_head = has_head and not is_whole
    if not is_whole:
        raise Invalid(f"The export is cut off after line {line:,}: it doesn't end with </rss>. Export or copy it again")


def parse(piece: Piece, charset: str, findings: Findings) -> Item:
    xml = text_files.checked(piece.xml, charset, findings)
    try:
        element = _element(xml, _PREFIXES)
    except etree.XMLSyntaxError:
        # Plugins write HTML's entities, bare ampersands and prefixes of their own.
        mended = text_files.checked(_AMPERSAND.sub(_as_xml, xml), charset, findings)
        try:
            element = _element(mended, _PREFIXES.union(_USED_PREFIX.findall(xml)))
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg)
            raise Invalid(f"The XML is damaged at line {piece.line + (error.lineno or 1) - 1:,}: {cause}") from None
    item = Item()
    for child in element:
        name = _name(child)
        if name == "category":
            item.terms.append((child.get("domain", "category"), child.text or ""))
        elif len(child) and name.startswith("wp:"):
            item.groups.append((name, {_name(one): one.text or "" for one in child}))
        else:
            # Some tools write a post's HTML without CDATA.
            inner = (etree.tostring(one, encoding="unicode", method="html") for one in child)
            item.fields.setdefault(name, "".join([child.text or "", *inner]))
    return item


def _between_marks(file: IO[str]) -> Iterator[tuple[str, str]]:
    """Each tag that starts or ends an item or the export, with the text before it. CDATA and comments hide tags."""
    text, start, position = "", 0, 0
    # Reading as much again as is held keeps the time linear for a very large item.
    while chunk := file.read(max(_CHUNK, len(text) - start)):
        text, position, start = text[start:] + chunk, position - start, 0
        while found := _MARK.search(text, position):
            if found[0] not in _ENDS:
                mark = "<item" if found[0].startswith("<item") else found[0]
                yield text[start : found.start()], mark
                start = position = found.start() + len(mark)
            elif (end := text.find(_ENDS[found[0]], found.end())) >= 0:
                position = end
            else:
                position = found.start()
                break
        else:
            position = max(position, len(text) - _LONGEST_MARK)
        if len(text) - start > _PIECE_CHARACTERS:
            raise Invalid(f"An item goes on for more than {_PIECE_CHARACTERS:,} characters: the export is damaged")


def _element(xml: str, prefixes: set[str]) -> etree._Element:
    # Exports differ in their namespaces' addresses, and agree in the prefixes.
    declared = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    return etree.fromstring(f"<rss{declared}>{xml}</rss>".encode(), _PARSER)[0]


def _name(element: etree._Element) -> str:
    local = str(element.tag).rpartition("}")[2]
    return f"{element.prefix}:{local}" if element.prefix else local


def _as_xml(found: re.Match[str]) -> str:
    if found[0].startswith("<"):
        return found[0]
    # Python drops a reference to a control character, which would join two words.
    return escape(html.unescape(found[0][:40]) or " ").replace('"', "&quot;") + found[0][40:]
