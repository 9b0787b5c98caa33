"""Fills the components' templates with a document's content. Any stored value renders, whatever the config is now."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from copydesk.domain.content.rendering import attributes
from copydesk.domain.content.rendering.editables import editable_html
from copydesk.domain.content.rendering.elements import VOID, end_tag, start_tag
from copydesk.domain.content.rendering.templates import Part, TemplateElement, template
from copydesk.domain.content.tree import Component
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import Directive


class _Placed(NamedTuple):
    """An element of a template, the component that fills it, and the tags of the elements around it."""

    element: TemplateElement
    component: Component
    around: frozenset[str]


def render(content: list[Component], config: Config, address_of: Callable[[str], str | None]) -> str:
    """`address_of` takes a linked document's id, and gives None if the link is to stay as it is."""
    renderer = _Renderer(config, {one.name: one.html for one in config.parsed.components}, address_of)
    written = []
    # A stack in place of recursion: deep templates in deep containers would pass Python's limit.
    waiting = [renderer.components(content, frozenset())]
    while waiting:
        piece = next(waiting[-1], None)
        if piece is None:
            waiting.pop()
        elif isinstance(piece, str):
            written.append(piece)
        else:
            waiting.append(renderer.element(*piece))
    return "".join(written)


@dataclass(frozen=True)
class _Renderer:
    config: Config
    templates: dict[str, str]
    address_of: Callable[[str], str | None]

    def components(self, components: list[Component], around: frozenset[str]) -> Iterator[_Placed | str]:
        for index, component in enumerate(components):
            if index:
                yield "\n"
            styles = attributes.for_styles(component.get("styles"), self.config)
            for part in template(self.templates.get(component["component"], "")) or [_stand_in(component)]:
                if isinstance(part, str):
                    yield part
                else:
                    yield _Placed(
                        part._replace(attributes=attributes.merged(part.attributes, styles)), component, around
                    )

    def element(
        self, element: TemplateElement, component: Component, around: frozenset[str]
    ) -> Iterator[_Placed | str]:
        if self._is_hidden(element, component):
            return
        yield start_tag(element.tag, self._attributes(element, component))
        if element.tag not in VOID:
            yield from self._inside(element, component, around | {element.tag})
        yield end_tag(element.tag)

    def _is_hidden(self, element: TemplateElement, component: Component) -> bool:
        directives, content = element.directives, component.get("content", {})
        if "toggle" in directives and content.get(directives["toggle"]) is False:
            return True
        if element.tag == "img" and "image" in directives:
            return not attributes.for_media(content.get(directives["image"]), element.tag)
        if name := directives.get("editable"):
            is_optional = "optional" in directives or self._directive(component, name).optional
            return is_optional and not str(content.get(name, "")).strip()
        return False

    def _attributes(self, element: TemplateElement, component: Component) -> dict[str, str]:
        result = element.attributes
        for kind, name in element.directives.items():
            value = component.get("content", {}).get(name)
            if kind == "link":
                result = attributes.merged(result, attributes.for_link(value, self.address_of))
            elif kind in {"image", "video"}:
                result = attributes.merged(result, attributes.for_media(value, element.tag))
            elif kind == "style":
                result = attributes.merged(result, attributes.for_styles(value, self.config))
        return result

    def _inside(
        self, element: TemplateElement, component: Component, around: frozenset[str]
    ) -> Iterator[_Placed | str]:
        directives, content = element.directives, component.get("content", {})
        if "editable" in directives:
            if isinstance(text := content.get(directives["editable"]), str):
                yield editable_html(text, around, self.address_of)
        elif "container" in directives:
            yield from self.components(component.get("containers", {}).get(directives["container"], []), around)
        elif "html" in directives:
            if isinstance(html := content.get(directives["html"]), str):
                yield html
        elif name := directives.get("include"):
            marks = attributes.for_include(content.get(name), self._directive(component, name).service)
            yield start_tag("ld-include", marks) + end_tag("ld-include")
        for child in element.children:
            yield child if isinstance(child, str) else _Placed(child, component, around)

    def _directive(self, component: Component, name: str) -> Directive:
        definition = self.config.components.get(component["component"])
        return (definition and definition.directives.get(name)) or Directive.model_construct(name=name)


def _stand_in(component: Component) -> TemplateElement:
    """For a component that has no template, or has left the config, so that its words still show."""
    texts = [name for name, value in component.get("content", {}).items() if isinstance(value, str)]
    children: list[Part] = [TemplateElement("div", {}, {"editable": name}, []) for name in texts]
    children += [TemplateElement("div", {}, {"container": name}, []) for name in component.get("containers", {})]
    return TemplateElement("div", {"data-component": escape(component["component"])}, {}, children)
