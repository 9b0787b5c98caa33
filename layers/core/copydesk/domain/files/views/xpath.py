"""The XML view: the nodes that an XPath 1.0 expression selects, each as markup."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any

from lxml import etree

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.files import limits
from copydesk.domain.files.views.characters import ViewTooLarge

_XML_NAMESPACE = {"xml": "http://www.w3.org/XML/1998/namespace"}
_DECLARATION = re.compile(r""" xmlns(?::([^=]+))?=(?:"[^"]*"|'[^']*')""")
# libxml2 writes an element's namespace declarations straight after its name.
_NAME_AND_DECLARATIONS = re.compile(rf"<[^ />]+(?:{_DECLARATION.pattern})*")
_ATTRIBUTE_ESCAPES = str.maketrans({'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"})
# Stands for the `&` of an entity reference inside a text. Unicode sets it aside for such internal use.
_ENTITY_MARK = "\ufdd0"
_ENTITY_NAME = re.compile(rb"&([A-Za-z_][\w.-]{0,99});")
_PREDEFINED_ENTITIES = {"amp", "apos", "gt", "lt", "quot"}
_MARKED_ENTITY = re.compile(rf"{_ENTITY_MARK}(?=[^\s&;<]+;)")


def select(data: bytes, expression: str, prefix: str | None) -> list[str]:
    """`prefix` is bound to the root element's default namespace, and brings the root's own prefixes along."""
    try:
        # On its own, so that it can't be made whole by the brackets that `_nodes` puts around it.
        etree.XPath(expression, regexp=False)
        tree = _with_entities_as_text(_parse(data))
        nodes = _nodes(tree, expression, _namespaces(tree, prefix))
    except (etree.XPathError, ValueError) as error:
        _raise_if_out_of_memory(error)
        raise Invalid(f'The XPath expression "{shorten(expression)}" is faulty: {_explain(error)}') from None
    selected, size = [], 0
    for node in nodes:
        selected.append(_MARKED_ENTITY.sub("&", _markup(node)))
        size += len(selected[-1])
        if size > limits.VIEW_ANSWER_BYTES:
            raise ViewTooLarge
    return selected


class _StandInDtd(etree.Resolver):
    """Answers in place of every external DTD, so that none is ever read.

    It declares each entity that the file uses, as libxml2 drops an undeclared one from an attribute.
    """

    def __init__(self, data: bytes) -> None:
        self._data = data

    def resolve(self, _url: str, _public_id: str, context: object) -> Any:  # type: ignore[override]
        # Without its zero bytes, UTF-16 has the names as ASCII too.
        names = {name.decode() for name in _ENTITY_NAME.findall(self._data.replace(b"\0", b""))} - _PREDEFINED_ENTITIES
        dtd = "".join(f'<!ENTITY {name} "{_ENTITY_MARK}{name};">' for name in names)
        return self.resolve_string(f"{dtd}\n", context, base_url=None)


def _parse(data: bytes) -> "etree._ElementTree":
    # Without `huge_tree`, a text of 10 MB is a syntax error. The caller limits time and memory.
    parser = etree.XMLParser(resolve_entities=False, load_dtd=True, no_network=True, huge_tree=True)
    parser.resolvers.add(_StandInDtd(data))
    try:
        return etree.fromstring(data, parser).getroottree()
    except etree.XMLSyntaxError as error:
        _raise_if_out_of_memory(error)
        raise Invalid(f"The file is not well-formed XML: {shorten(error.msg, 300)}") from None


def _with_entities_as_text(tree: "etree._ElementTree") -> "etree._ElementTree":
    """XPath can't select an entity reference, so `text()` would leave the `&eacute;` out of `caf&eacute;`."""
    references = list(tree.iter(etree.Entity))
    if not references:
        return tree
    for reference in references:
        reference.tail = (reference.text or "").replace("&", _ENTITY_MARK) + (reference.tail or "")
    etree.strip_elements(tree, etree.Entity, with_tail=False)
    # Reading it again joins the texts that now stand side by side.
    return _parse(etree.tostring(tree, encoding="utf-8"))


def _raise_if_out_of_memory(error: Exception) -> None:
    if any(entry.type == etree.ErrorTypes.ERR_NO_MEMORY for entry in getattr(error, "error_log", ())):
        raise MemoryError


def _explain(error: Exception) -> str:
    advice = ". Only the root element's namespaces are bound, and only by xpath/{prefix}/{expression}"
    return f"{error}{advice if 'namespace prefix' in str(error) else ''}"


def _namespaces(tree: "etree._ElementTree", prefix: str | None) -> dict[str, str]:
    if prefix is None:
        return {}
    declared = tree.getroot().nsmap
    default = {prefix: uri} if (uri := declared.get(None)) else {}
    return {name: uri for name, uri in declared.items() if name} | default


def _nodes(tree: "etree._ElementTree", expression: str, namespaces: dict[str, str]) -> Iterator[Any]:
    """lxml starts a relative path at the root element, not at the document, and leaves the document out of a result.

    So the expression runs inside a predicate on the document, where a function of ours receives its result.
    """
    results: list[Any] = []

    def receive(_context: object, result: object) -> bool:
        results.append(result)
        return True

    functions: Any = {(None, "receive"): receive}
    evaluate = etree.XPathDocumentEvaluator(tree, namespaces=namespaces, extensions=functions, regexp=False)
    evaluate(f"(/)[receive({expression})]")
    nodes = results[-1]
    if not isinstance(nodes, list):
        raise Invalid(f'The XPath expression "{shorten(expression)}" must select nodes, not compute a value')
    has_document = evaluate(f"boolean((/)[({expression})[not(..)]])")
    return iter([tree, *nodes] if has_document else nodes)


def _markup(node: Any) -> str:
    if isinstance(node, tuple):
        prefix, uri = node
        return _attribute(f"xmlns:{prefix}" if prefix else "xmlns", uri)
    if not isinstance(node, str):
        markup = etree.tostring(node, encoding="unicode", with_tail=False)
        return _without_inherited(markup, node) if isinstance(getattr(node, "tag", None), str) else markup
    found: Any = node
    if found.is_attribute:
        return _attribute(_prefixed(found.attrname, found.getparent()), node)
    return escape(node, quote=False).replace("\r", "&#13;")


def _without_inherited(markup: str, element: "etree._Element") -> str:
    """lxml repeats on an element every namespace declaration that it inherits."""
    parent, start = element.getparent(), _NAME_AND_DECLARATIONS.match(markup)
    if parent is None or start is None:
        return markup
    inherited = {prefix for prefix, _ in parent.nsmap.items() & element.nsmap.items()}
    return _DECLARATION.sub(lambda one: "" if one[1] in inherited else one[0], start[0]) + markup[start.end() :]


def _prefixed(name: str, element: "etree._Element") -> str:
    """From lxml's `{namespace}name`."""
    namespace, _, local_name = name.removeprefix("{").rpartition("}")
    prefixes = (
        prefix for prefix, uri in (*element.nsmap.items(), *_XML_NAMESPACE.items()) if prefix and uri == namespace
    )
    return ":".join(filter(None, (next(prefixes, None), local_name)))


def _attribute(name: str, value: str) -> str:
    return f'{name}="{escape(value, quote=False).translate(_ATTRIBUTE_ESCAPES)}"'
