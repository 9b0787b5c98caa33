"""A component's template, read once for each config."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from copydesk.domain.content.rendering.elements import CODE, Element, Node, escape_written, parse
from copydesk.domain.projects.config.secret_texts import without_logins

_DIRECTIVE = re.compile(r"(?:data-)?doc-(editable|container|image|video|html|link|include|style|toggle|optional)")
# A directive of these types replaces all that is inside its element.
FILLING = ("editable", "container", "html", "include")


class TemplateElement(NamedTuple):
    tag: str
    attributes: dict[str, str]
    # The directives' names, by their types.
    directives: dict[str, str]
    children: list["Part"]


# Text is ready to be written.
Part: TypeAlias = TemplateElement | str


@lru_cache(maxsize=1024)
def template(html: str) -> list[Part]:
    return list(_parts(parse(without_logins(html).strip()), is_code=False))


def _parts(nodes: list[Node], *, is_code: bool) -> Iterator[Part]:
    for node in nodes:
        if isinstance(node, str):
            yield node if is_code else escape_written(node)
            continue
        element = _element(node)
        if element.directives.keys().isdisjoint(FILLING):
            yield element
        else:
            # What is inside is only an example for editors. But after a forgotten end tag, other directives are too.
            yield element._replace(children=[])
            yield from _with_directives(element.children)


def _element(node: Element) -> TemplateElement:
    attributes, directives = {}, {}
    for name, value in node.attributes.items():
        if not (directive := _DIRECTIVE.fullmatch(name)):
            attributes[name] = value
        elif node.tag not in CODE:
            # Without quotes, the slash of `<img doc-image=photo/>` counts as part of the value.
            directives[directive[1]] = (value or "default").strip().removesuffix("/")
    return TemplateElement(node.tag, attributes, directives, list(_parts(node.children, is_code=node.tag in CODE)))


def _with_directives(parts: list[Part]) -> list[Part]:
    return [
        part for part in parts if not isinstance(part, str) and (part.directives or _with_directives(part.children))
    ]
