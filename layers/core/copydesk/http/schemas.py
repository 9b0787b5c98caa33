"""Short ways to describe a route's answers in JSON Schema. They are plain dicts, which cost a cold start nothing."""

from collections.abc import Iterable, Mapping

from copydesk.domain.json_values import JsonObject

ANY: JsonObject = {}
TEXT: JsonObject = {"type": "string"}
INTEGER: JsonObject = {"type": "integer"}
# A revision's id can pass 32 bits long before a document's does.
ID: JsonObject = {"type": "integer", "format": "int64"}
BOOLEAN: JsonObject = {"type": "boolean"}
OBJECT: JsonObject = {"type": "object"}
TIME: JsonObject = {"type": "string", "format": "date-time"}
UUID: JsonObject = {"type": "string", "format": "uuid"}
BYTES: JsonObject = {"type": "string", "format": "binary"}

# The key under which a reference carries its schema, until the OpenAPI file is written.
DEFINITION = "$definition"


def named(name: str, schema: JsonObject) -> JsonObject:
    """A schema that the OpenAPI file lists once under this name, however many routes use it."""
    return ref(name) | {DEFINITION: schema}


def ref(name: str) -> JsonObject:
    """Names a schema that is defined elsewhere, as one that contains itself has to."""
    return {"$ref": f"#/components/schemas/{name}"}


def record(required: JsonObject, optional: JsonObject | None = None) -> JsonObject:
    schema = {"type": "object", "properties": required | (optional or {})}
    return schema | ({"required": list(required)} if required else {})


def list_of(items: JsonObject) -> JsonObject:
    return {"type": "array", "items": items}


def map_of(values: JsonObject) -> JsonObject:
    return {"type": "object", "additionalProperties": values}


def one_of(values: Iterable[str]) -> JsonObject:
    return {"type": "string", "enum": list(values)}


def described(schema: JsonObject, description: str) -> JsonObject:
    return schema | {"description": description}


def response(
    description: str,
    schema: JsonObject | None = None,
    headers: Mapping[str, str] | None = None,
    media_type: str = "application/json",
) -> JsonObject:
    """`headers` has each one's description."""
    built: JsonObject = {"description": description}
    if headers:
        built["headers"] = {name: {"description": text, "schema": TEXT} for name, text in headers.items()}
    if schema is not None:
        built["content"] = {media_type: {"schema": schema}}
    return built
