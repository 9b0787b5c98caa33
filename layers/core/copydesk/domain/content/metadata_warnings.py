"""Metadata that is stored as it came, although it looks wrong."""

from collections.abc import Callable, Iterator

from copydesk.domain.content.metadata import check_value
from copydesk.domain.content.texts import text_warnings
from copydesk.domain.errors import Invalid, within
from copydesk.domain.json_values import Json, JsonObject, expect
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import MetadataField

# Types that take any JSON, each with the type whose form it should have.
_SHOULD_BE_LIKE = {
    **{f"li-system-{name}": f"li-{name}" for name in ("boolean", "date", "datetime", "enum", "integer", "text")},
    "li-system-priority": "li-integer",
    "li-reference": "li-document-reference",
    "li-reference-list": "li-document-references",
}


def metadata_warnings(
    metadata: JsonObject, fields: dict[str, MetadataField], config: Config, path: str = "metadata"
) -> Iterator[str]:
    for name, value in metadata.items():
        if name in fields and value is not None:
            yield from (f"{path}.{name}: {warning}" for warning in _warnings(fields[name], value, config))


def _warnings(field: MetadataField, value: Json, config: Config) -> Iterator[str]:
    try:
        if like := _SHOULD_BE_LIKE.get(field.type):
            check_value(field.model_copy(update={"type": like}), value, config)
        elif check := _FORMS.get(field.type):
            check(value)
    except Invalid as error:
        yield f"Stored, but not of the form that {field.type} has: {error}"
    for text in value if isinstance(value, list) else [value]:
        if isinstance(text, str):
            yield from text_warnings(text)
            if field.config.allow_newlines is False and ("\n" in text or "\r" in text):
                yield "Stored with a line break, although allowNewlines is false"


def _object_with(key: str, kind: type) -> Callable[[Json], None]:
    def check(value: Json) -> None:
        held = expect(value, dict).get(key)
        with within(key):
            expect(held, kind)

    return check


_FORMS = {"li-category": _object_with("id", str), "li-system-target-length": _object_with("characters", int)}
