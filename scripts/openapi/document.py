"""The whole OpenAPI document."""

import importlib
import inspect
import json
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic.alias_generators import to_camel

from copydesk import __version__
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.http.router import ErrorFormat, Router
from copydesk.http.routes import RawBody, Route
from copydesk.http.schemas import DEFINITION, TEXT, one_of, ref, response
from documents_api.errors import ERRORS as DOCUMENTS_ERRORS
from scripts.openapi.requests import body_schemas, query_parameters
from scripts.openapi.webhooks import WEBHOOKS

_FUNCTIONS = Path(__file__).parents[2] / "functions"
_PATH_PARAMETER = re.compile(r"<(\w+)\+?>")
_DESCRIPTION = (
    "A serverless document repository. The routes under `/api` are compatible with Livingdocs' public API, and those "
    "under `/rest` and `/task` with TextRepo. Both work on the same documents."
)
# In the order of the page. Each route names one.
_TAGS = {
    "Importing": "Batches of documents, applied in the background",
    "Commands": "Changes to one document",
    "Publications": "What is public",
    "Drafts": "Drafts and their history",
    "Search": "Documents and files by their words, and what refers to what",
    "Media": "Images, videos and files, and their public addresses",
    "Project": "The config, and the service itself",
    "File tasks": "Files by their document's external id",
    "Files": "Documents and their files, by UUID",
    "File versions": "The bytes that a file has had",
    "File metadata": "Keys and values on documents, files and versions",
    "File types": "A document has one file of a type at most",
    "File views": "Pieces of a version",
    "File dashboard": "Counts of documents, by their files and metadata",
    "Webhooks": "What Copydesk sends",
}
_ERRORS = {
    400: "The request is malformed, or can't be carried out.",
    401: "The token is missing, unknown, expired or revoked.",
    403: "The token lacks the scope, or this is not allowed.",
    404: "Not found in the token's project.",
    409: "In conflict with what is stored.",
    413: "The request or its answer is too large.",
    415: "The media type, charset or encoding is not supported.",
    422: "A field is missing, or breaks a rule.",
    429: "Too many requests: try again after `Retry-After`.",
    503: "Busy: try again after `Retry-After`.",
}
# The gateway words these in the documents API's way, whatever the route.
_FROM_THE_GATEWAY = {413, 429, 503}


def routers() -> list[Router]:
    """Of the functions that have routes."""
    packages = sorted({path.parent.name for path in _FUNCTIONS.glob("*/*_routes.py")})
    return [importlib.import_module(f"{package}.handler").router for package in packages]


def render() -> str:
    return json.dumps(build(), indent=2, ensure_ascii=False) + "\n"


def build() -> JsonObject:
    routes = list(_described_routes())
    paths: JsonObject = {}
    errors: JsonObject = {}
    for router, route, operation_id in routes:
        methods = paths.setdefault(_PATH_PARAMETER.sub(r"{\1}", route.path), {})
        methods[route.method.lower()] = _operation(router, route, operation_id)
        for status in _error_statuses(router.errors, route):
            errors[_error_name(router.errors, status)] = _error(router.errors, status)
    schemas = body_schemas(route.body_model for _, route, _ in routes if route.body_model)
    paths, errors, webhooks = _collect_schemas([paths, errors, WEBHOOKS], schemas)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Copydesk",
            "version": __version__,
            "description": _DESCRIPTION,
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "servers": [{"url": "http://127.0.0.1:9090", "description": "The local stack"}],
        "tags": [{"name": name, "description": description} for name, description in _TAGS.items()],
        "paths": paths,
        "webhooks": webhooks,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": dict(sorted(errors.items())),
            "schemas": dict(sorted(schemas.items())),
        },
    }


def _described_routes() -> Iterator[tuple[Router, Route, str]]:
    """With their operation ids. Where one function serves two methods, the second's id starts with its method."""
    seen = set()
    for router in routers():
        for _, route in router.index.declared():
            if route.tag:
                if route.tag not in _TAGS:
                    raise SystemExit(f'The tag "{route.tag}" of {route.path} is new: add it to _TAGS in {__name__}')
                name = route.endpoint.__name__
                yield router, route, to_camel(f"{route.method.lower()}_{name}" if name in seen else name)
                seen.add(name)


def _operation(router: Router, route: Route, operation_id: str) -> JsonObject:
    summary, _, more = (inspect.getdoc(route.endpoint) or "").partition(". ")
    scopes = " or ".join(f"`{scope}`" for scope in route.scopes)
    in_path = [
        {"name": name, "in": "path", "required": True, "schema": _path_parameter(router, route, name)}
        for name in _PATH_PARAMETER.findall(route.path)
    ]
    errors = {
        status: {"$ref": f"#/components/responses/{_error_name(router.errors, status)}"}
        for status in _error_statuses(router.errors, route)
        if status not in route.responses
    }
    built = {
        "operationId": operation_id,
        "tags": [route.tag],
        "summary": summary.removesuffix("."),
        "description": f"{more} {f'Needs the scope {scopes}.' if scopes else 'Needs no token.'}".strip(),
        "security": [{"token": [scope]} for scope in route.scopes],
        "parameters": [*in_path, *(query_parameters(route.query_model) if route.query_model else ())] or None,
        "requestBody": _body(route),
        "responses": {str(status): answer for status, answer in {**route.responses, **errors}.items()},
    }
    return without_nulls(built)


def _path_parameter(router: Router, route: Route, name: str) -> JsonObject:
    if choices := list(router.choices.get(name, ())):
        return one_of(choices) | {"default": choices[-1]}
    return route.parameters.get(name, TEXT | {"minLength": 1})


def _body(route: Route) -> JsonObject | None:
    body = RawBody({"application/json": ref(route.body_model.__name__)}) if route.body_model else route.raw_body
    if body is None:
        return None
    content = {
        media: without_nulls({"schema": schema, "example": route.example})
        for media, schema in body.by_media_type.items()
    }
    return {"required": body.is_required, "content": content}


def _error_statuses(errors: ErrorFormat, route: Route) -> list[int]:
    if not route.scopes:
        return [404, 429, 503]
    own = errors.read_statuses if route.method == "GET" else errors.write_statuses
    return sorted({400, 401, 403, 404, *_FROM_THE_GATEWAY, *own})


def _error_name(errors: ErrorFormat, status: int) -> str:
    return f"{_name_of(errors.schema)}{status}"


def _error(errors: ErrorFormat, status: int) -> JsonObject:
    if status in _FROM_THE_GATEWAY and errors is not DOCUMENTS_ERRORS:
        return response(_ERRORS[status], {"oneOf": [errors.schema, DOCUMENTS_ERRORS.schema]})
    return response(_ERRORS[status], errors.schema)


def _collect_schemas(value: Json, schemas: JsonObject) -> Json:
    """The value with bare references, whose definitions are added to `schemas`."""
    if isinstance(value, list):
        return [_collect_schemas(item, schemas) for item in value]
    if not isinstance(value, dict):
        return value
    bare = {key: _collect_schemas(item, schemas) for key, item in value.items()}
    if (definition := bare.pop(DEFINITION, None)) and schemas.setdefault(_name_of(bare), definition) != definition:
        raise SystemExit(f"Two schemas are named {_name_of(bare)}")
    return bare


def _name_of(reference: JsonObject) -> str:
    return str(reference["$ref"]).rpartition("/")[2]
