"""What a document points to: other documents, media, and its language group."""

import re
from collections.abc import Iterator

from copydesk.domain.content import tree
from copydesk.domain.content.tree import Component
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.domain.projects.config.rules import Config

_LINKED_DOCUMENT = re.compile(r"""<[A-Za-z][^<>]*?\sdata-li-document-ref=["']?([\w-]+)""")


def metadata_references(metadata: JsonObject) -> Iterator[JsonObject]:
    for name, value in metadata.items():
        yield from ({**target, "location": "metadata", "propertyName": name} for target in _targets(value))


def references(metadata: JsonObject, content: list[Component], config: Config) -> Iterator[JsonObject]:
    yield from metadata_references(metadata)
    for component in tree.walk(content):
        definition = config.components.get(component["component"])
        for name, value in component.get("content", {}).items():
            kind = definition.directives[name].type if definition and name in definition.directives else None
            if kind is None:
                continue
            yield from (
                {
                    **target,
                    "location": f"{kind}-directive",
                    "componentId": component["id"],
                    "componentName": component["component"],
                    "directiveName": name,
                }
                for target in _in_directive(kind, value)
            )


def _in_directive(kind: str, value: Json) -> Iterator[JsonObject]:
    if kind == "editable" and isinstance(value, str):
        if "data-li-" in value:
            yield from ({"id": linked, "type": "document"} for linked in dict.fromkeys(_LINKED_DOCUMENT.findall(value)))
    elif kind == "include" and isinstance(value, dict):
        # It may have been stored while its directive was of another type.
        params = value.get("params")
        for name, param in params.items() if isinstance(params, dict) else ():
            for target in _targets(param):
                yield without_nulls({**target, "serviceName": value.get("service"), "propertyName": name})
    else:
        yield from _targets(value, "video" if kind == "video" else "image")


def _targets(value: Json, media: str = "image") -> Iterator[JsonObject]:
    if not isinstance(value, dict):
        return
    listed = value.get("references")
    kind = value.get("$ref", "document")
    for reference in listed if isinstance(listed, list) else [value.get("reference")]:
        if isinstance(reference, dict) and type(reference.get("id")) in {str, int} and isinstance(kind, str):
            yield {"id": reference["id"], "type": kind.removesuffix("s")}
    if type(value.get("mediaId")) in {str, int}:
        yield {"id": value["mediaId"], "type": media}
    if "locale" in value and isinstance(value.get("groupId"), str):
        yield {"id": value["groupId"], "type": "language-group"}
