"""Declaring routes. The same declarations drive the router and the OpenAPI file."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from copydesk.domain.projects.scopes import Scope
from copydesk.domain.shapes import Shape
from copydesk.http.responses import Reply
from copydesk.storage.items import Item, Key

Endpoint: TypeAlias = Callable[..., Reply]
EndpointT = TypeVar("EndpointT", bound=Endpoint)
# From the project's name and the path's parameters, the keys to read in the same round trip as the token.
AlsoRead: TypeAlias = Callable[[str, Mapping[str, str]], Iterable[Key[Item]]]


@dataclass(frozen=True)
class Route:
    """An endpoint takes `request`, and `query` or `body` if it wants them checked against the models it names."""

    method: str
    path: str
    # Any one of them will do. With none, the route is open to all.
    scopes: tuple[Scope, ...]
    endpoint: Endpoint
    also_read: AlsoRead | None = None

    @property
    def query_model(self) -> type[Shape] | None:
        return self.endpoint.__annotations__.get("query")

    @property
    def body_model(self) -> type[Shape] | None:
        return self.endpoint.__annotations__.get("body")

    def matches(self, path: str) -> bool:
        return re.fullmatch(re.sub(r"<\w+>", "[^/]+", self.path), path) is not None


@dataclass
class Routes:
    prefix: str = ""
    routes: list[Route] = field(default_factory=list)

    def add(
        self, method: str, path: str, *scopes: Scope, also_read: AlsoRead | None = None
    ) -> Callable[[EndpointT], EndpointT]:
        def register(endpoint: EndpointT) -> EndpointT:
            self.routes.append(Route(method, self.prefix + path, scopes, endpoint, also_read))
            return endpoint

        return register
