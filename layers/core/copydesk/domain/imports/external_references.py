"""References that name a document by its external id. They are stored with the document's real id."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from copydesk.domain import limits
from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.imports.entries import Entry
from copydesk.domain.json_values import Json, JsonObject, dump_json, expect, with_key
from copydesk.domain.quick_json import quick_json
from copydesk.domain.shapes import check_name, integer_as_digits

_PARTS = ("metadata", "translations", "content")
_ATTRIBUTE_NAME = "data-li-document-external-ref"
_TAG = re.compile(r"""<[A-Za-z](?:[^<>"']++|"[^"]*+"|'[^']*+')*+>""")
# Every attribute is matched, so that one which only quotes ours in its value is passed over.
_ATTRIBUTE = re.compile(r"""(?<=[\s"'])([^\s"'=<>/]++)(?:\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s>]++)))?""")


def targets(parts: JsonObject) -> list[str]:
    """The external ids that an entry refers to, each once. Takes an unchecked entry too."""
    found: dict[str, int] = {}
    _Resolver(lambda name: found.setdefault(name, 0)).parts(parts)
    return list(found)


def targets_of(entry: Entry) -> list[str]:
    return targets({part: getattr(entry, part) for part in _PARTS})


def resolve(entry: Entry, id_of: Callable[[str], int]) -> tuple[Entry, list[str]]:
    """The entry with real ids, and a warning for each reference that was left out as malformed."""
    resolver = _Resolver(id_of)
    changed = resolver.parts({part: getattr(entry, part) for part in _PARTS})
    return entry.model_copy(update=changed) if changed else entry, resolver.warnings


@dataclass
class _Resolver:
    id_of: Callable[[str], int]
    warnings: list[str] = field(default_factory=list)

    def parts(self, entry: JsonObject) -> JsonObject:
        return {part: self._value(entry[part], part) for part in _PARTS if _may_refer(entry.get(part))}

    def _value(self, value: Json, path: str) -> Json:
        if isinstance(value, str):
            is_markup = path.startswith("content") and _ATTRIBUTE_NAME in value.lower()
            return _TAG.sub(lambda tag: self._tag(tag[0], path), value) if is_markup else value
        if isinstance(value, list):
            return [self._value(item, f"{path}.{index}") for index, item in enumerate(value)]
        if not isinstance(value, dict):
            return value
        value = {key: self._value(held, f"{path}.{shorten(key)}") for key, held in value.items()}
        return self._holder(value, path) if value.get("$ref") in (None, "document", "documents") else value

    def _holder(self, holder: JsonObject, path: str) -> Json:
        if isinstance(listed := holder.get("references"), list):
            holder = holder | {"references": list(self._references(listed, f"{path}.references"))}
        if not _is_external(holder.get("reference")):
            return holder
        if reference := self._reference(holder["reference"], f"{path}.reference"):
            return holder | {"reference": reference}
        # A link keeps its address. A value that was nothing but the reference becomes none.
        return {key: held for key, held in holder.items() if key not in {"$ref", "reference"}} or None

    def _references(self, listed: list[Json], path: str) -> Iterator[Json]:
        for index, given in enumerate(listed):
            if not _is_external(given):
                yield given
            elif reference := self._reference(given, f"{path}.{index}"):
                yield reference

    def _reference(self, reference: JsonObject, path: str) -> JsonObject | None:
        document_id = self._id(reference["externalId"], path)
        return with_key(reference, "externalId", None) | {"id": document_id} if document_id else None

    def _tag(self, tag: str, path: str) -> str:
        def replaced(attribute: re.Match[str]) -> str:
            if attribute[1].lower() != _ATTRIBUTE_NAME:
                return attribute[0]
            document_id = self._id(html.unescape(attribute[2] or attribute[3] or attribute[4] or ""), path)
            return f'data-li-document-ref="{document_id}"' if document_id else ""

        return _ATTRIBUTE.sub(replaced, tag)

    def _id(self, external_id: Json, path: str) -> str | None:
        try:
            name = check_name(expect(integer_as_digits(external_id), str), limits.EXTERNAL_ID_BYTES)
        except Invalid as error:
            shown = shorten(dump_json(external_id).decode())
            self.warnings.append(f"{path}: The reference to the external id {shown} was left out. {error}")
            return None
        return str(self.id_of(name))


def _is_external(reference: Json) -> bool:
    return isinstance(reference, dict) and "externalId" in reference and reference.get("id") is None


def _may_refer(part: Json) -> bool:
    """Far quicker than a walk, and most entries have no such reference."""
    encoded = quick_json(part).lower() if part else b""
    return b'"externalid"' in encoded or _ATTRIBUTE_NAME.encode() in encoded
