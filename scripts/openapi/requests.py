"""The schemas of requests, from the models that check them."""

from collections.abc import Iterable, Iterator

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from copydesk.domain.imports.entries import Entry
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.domain.shapes import Shape
from copydesk.http.schemas import ref


class _Untitled(GenerateJsonSchema):
    """A field's title only repeats its name."""

    def field_title_should_be_set(self, _schema: object) -> bool:
        return False


def body_schemas(models: Iterable[type[Shape]]) -> JsonObject:
    with_entry: list[type[Shape]] = [*models, Entry]
    _, top = models_json_schema(
        [(model, "validation") for model in with_entry],
        ref_template=ref("{model}")["$ref"],
        schema_generator=_Untitled,
    )
    schemas: JsonObject = top["$defs"]
    # The route takes any entry, and leaves checking it to the worker.
    schemas["ImportRequest"]["properties"]["documents"]["items"] = ref(Entry.__name__)
    return schemas


def query_parameters(model: type[Shape]) -> Iterator[JsonObject]:
    whole = model.model_json_schema(schema_generator=_Untitled)
    for name, field in whole["properties"].items():
        schema = _as_parameter(field, whole.get("$defs", {}))
        parameter = {
            "name": name,
            "in": "query",
            "description": schema.pop("description", None),
            "required": name in whole.get("required", ()) or None,
            "explode": False if schema.get("type") == "array" else None,
            "schema": schema,
        }
        yield without_nulls(parameter)


def _as_parameter(field: JsonObject, definitions: JsonObject) -> JsonObject:
    """A query has no null, and no empty list: such a parameter is left out."""
    schema = {key: value for key, value in field.items() if (key, value) not in (("default", None), ("default", []))}
    choices = [choice for choice in schema.get("anyOf", ()) if choice != {"type": "null"}]
    if len(choices) == 1:
        del schema["anyOf"]
        schema = choices[0] | schema
    if reference := schema.pop("$ref", None):
        schema = definitions[reference.rpartition("/")[2]] | schema
    return schema
