"""An editable's markup, written so that it stays inside its element.

Stored markup can't run script, but it may leave a tag open, end one that it never began, or hold a `<div>` where the
template has a `<p>`. Tags that can't stand where they are are left out here, and their words stay.
"""

from collections.abc import Callable, Iterator
from html import escape

from copydesk.domain.content.markup import TagPolicy, sanitize
from copydesk.domain.content.rendering.attributes import fragment_of
from copydesk.domain.content.rendering.elements import (
    BLOCKS,
    HEADINGS,
    PARENTS,
    TABLE_PARTS,
    Element,
    Node,
    end_tag,
    escape_written,
    parse,
    start_tag,
)

# In these, a browser shows tags as text, ignores them, or leaves the element at the first one.
_TEXT_ONLY = frozenset({
    "iframe", "math", "noembed", "noframes", "noscript", "option", "plaintext", "select", "svg", "textarea", "title",
    "xmp",
})  # fmt: skip
# Each of these can end an element around it.
_NEVER_FIT = frozenset({"nobr", "optgroup", "option"})
_RUBY_PARTS = frozenset({"rb", "rp", "rt", "rtc"})
_ITEMS = frozenset({"li", "dt", "dd"})
_APART = BLOCKS | TABLE_PARTS | {"br"}
_HARMLESS = TagPolicy()


def editable_html(value: str, around: frozenset[str], address_of: Callable[[str], str | None]) -> str:
    """`around` has the tags of the elements that it stands in. `address_of` takes the id of a linked document."""
    if "<" not in value:
        return escape_written(value)
    written, is_apart, has_begun = [], False, False
    # Cleaned once more, as the value may have been stored when its directive was of another type.
    for piece in _pieces(parse(sanitize(value, _HARMLESS)), "", around, address_of):
        if piece is None:
            is_apart = has_begun
            continue
        if piece.strip():
            if is_apart:
                written.append("<br>" if around.isdisjoint(_TEXT_ONLY) else " ")
            is_apart, has_begun = False, True
        written.append(piece)
    return "".join(written)


def _pieces(
    nodes: list[Node], parent: str, around: frozenset[str], address_of: Callable[[str], str | None]
) -> Iterator[str | None]:
    """None stands where a tag that kept words apart was left out."""
    for node in nodes:
        if isinstance(node, str):
            yield escape_written(node)
        elif _fits(node.tag, parent, around):
            yield start_tag(node.tag, _attributes(node, address_of))
            yield from _pieces(node.children, node.tag, around | {node.tag}, address_of)
            yield end_tag(node.tag)
        else:
            gap = [None] if node.tag in _APART else []
            yield from (*gap, *_pieces(node.children, parent, around, address_of), *gap)


def _fits(tag: str, parent: str, around: frozenset[str]) -> bool:
    if tag in _NEVER_FIT or not _HARMLESS.allows(tag) or not around.isdisjoint(_TEXT_ONLY):
        return False
    if tag in BLOCKS and "p" in around:
        return False
    if tag in PARENTS:
        return parent in PARENTS[tag] or (tag in _ITEMS and around.isdisjoint(_ITEMS))
    if tag in _RUBY_PARTS:
        return parent == "ruby"
    return around.isdisjoint(HEADINGS) if tag in HEADINGS else not (tag == "a" and "a" in around)


def _attributes(element: Element, address_of: Callable[[str], str | None]) -> dict[str, str]:
    linked = element.attributes.get("data-li-document-ref") if element.tag == "a" else None
    address = linked and address_of(linked)
    if not address:
        return element.attributes
    return {**element.attributes, "href": escape(address) + fragment_of(element.attributes.get("href", ""))}
