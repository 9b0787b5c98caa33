"""Declaring routes. `make openapi` writes the router's index and the OpenAPI file from these declarations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.projects.scopes import Scope
from copydesk.domain.shapes import Shape
from copydesk.http.responses import Reply
from copydesk.storage.prefetch import Prefetch

Endpoint: TypeAlias = Callable[..., Reply]
EndpointT = TypeVar("EndpointT", bound=Endpoint)
# From the project's name and the path's and query's parameters, what to read in the same round trip as the token.
AlsoRead: TypeAlias = Callable[[str, Mapping[str, str]], Iterable[Prefetch]]


@dataclass(frozen=True)
class RawBody:
    """The body of a route that reads it itself."""

    by_media_type: Mapping[str, JsonObject]
    is_required: bool = True


@dataclass(frozen=True)
class Route:
    """An endpoint takes `request`, and `query` or `body` if it wants them checked against the models it names."""

    method: str
    # `<name>` stands for one segment, and `<name+>` for one or more.
    path: str
    # Any one of them will do. With none, the route is open to all.
    scopes: tuple[Scope, ...]
    endpoint: Endpoint
    also_read: AlsoRead | None
    responses: Mapping[int, JsonObject]
    tag: str | None
    parameters: Mapping[str, JsonObject]
    raw_body: RawBody | None
    example: Json

    @property
    def query_model(self) -> type[Shape] | None:
        return self.endpoint.__annotations__.get("query")

    @property
    def body_model(self) -> type[Shape] | None:
        return self.endpoint.__annotations__.get("body")


@dataclass
class Routes:
    """A module named `*_routes.py` has one of these, called `routes`."""

    prefix: str
    # The heading in the OpenAPI file. Routes without one are left out of it.
    tag: str | None
    # The schemas of those path parameters that are not just text.
    parameters: Mapping[str, JsonObject] = field(default_factory=dict)
    routes: dict[tuple[str, str], Route] = field(default_factory=dict)

    def add(
        self,
        method: str,
        path: str,
        *scopes: Scope,
        responses: Mapping[int, JsonObject],
        tag: str | None = None,
        raw_body: RawBody | None = None,
        example: Json = None,
        also_read: AlsoRead | None = None,
    ) -> Callable[[EndpointT], EndpointT]:
        """`responses` needs none of the errors that any route can give. `example` is one of the request's body."""

        def register(endpoint: EndpointT) -> EndpointT:
            whole = self.prefix + path
            self.routes[method, whole] = Route(
                method,
                whole,
                scopes,
                endpoint,
                also_read,
                responses,
                tag or self.tag,
                self.parameters,
                raw_body,
                example,
            )
            return endpoint

        return register
