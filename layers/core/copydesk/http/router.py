"""From API Gateway's event to a response: route, token, scope, shape, endpoint, and one log line."""

import importlib
import re
import time
from collections.abc import Callable, Collection, Mapping
from typing import Any, get_origin
from urllib.parse import quote, unquote, unquote_to_bytes

from aws_lambda_powertools.event_handler import APIGatewayRestResolver

from copydesk.domain.errors import Forbidden, Malformed
from copydesk.domain.json_values import check_text
from copydesk.domain.shapes import Shape
from copydesk.http import responses
from copydesk.http.errors import Failure, MethodNotAllowed, UnknownRoute, failure_of
from copydesk.http.requests import Request
from copydesk.http.responses import Reply
from copydesk.http.routes import Route
from copydesk.services.projects.tokens import authenticate
from copydesk.telemetry import logger


class Router:
    """Serves one request at a time, as Lambda does: Powertools' resolver is not thread-safe."""

    def __init__(
        self,
        modules: Mapping[str, str],
        render_failure: Callable[[Failure], Reply],
        choices: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        """`modules` names each module that has `routes`, with a pattern found in all of their paths.

        A module is imported when a request may be for it, so that a cold start pays only for what it serves.
        `choices` has the only values that some path parameters take. With any other, the route is unknown.
        """
        self.modules = modules
        self._loaded: dict[str, list[Route]] = {}
        self._render_failure = render_failure
        self._choices = choices or {}
        self._resolver = APIGatewayRestResolver()
        self._resolver.not_found(lambda _error: self._guarded(self._refuse))

    @property
    def routes(self) -> list[Route]:
        return [route for module in self.modules for route in self.routes_in(module)]

    def routes_in(self, module: str) -> list[Route]:
        if module not in self._loaded:
            self._loaded[module] = importlib.import_module(module).routes.routes
            for route in self._loaded[module]:
                self._resolver.route(route.path, route.method)(self._view(route))
        return self._loaded[module]

    def handle(self, event: dict[str, Any], context: Any) -> dict[str, Any]:
        started = time.perf_counter()
        request = Request(event)
        path = _routable(request.path)
        self._routes_near(path)
        self._resolver.context["request"] = request
        response = self._resolver.resolve({**event, "path": path}, context)
        caller = getattr(request, "caller", None)
        logger.info(
            "request",
            request_id=request.id,
            method=request.method,
            route=request.route,
            status=response["statusCode"],
            ms=round((time.perf_counter() - started) * 1000, 1),
            token_id=caller and caller.token_id,
        )
        return response

    def _routes_near(self, path: str) -> list[Route]:
        """Loads the routes that the path could be for."""
        near = (module for module, pattern in self.modules.items() if re.search(pattern, path))
        return [route for module in near for route in self.routes_in(module)]

    def _view(self, route: Route) -> Callable[..., Reply]:
        return lambda **params: self._guarded(lambda request: self._serve(route, request, params))

    def _guarded(self, serve: Callable[[Request], Reply]) -> Reply:
        request: Request = self._resolver.context["request"]
        try:
            return responses.fit(serve(request), may_gzip=request.accepts_gzip)
        except Exception as error:  # noqa: BLE001
            failure = failure_of(error, request.id)
            response = self._render_failure(failure)
            response.headers.update(failure.headers)
            return response

    def _serve(self, route: Route, request: Request, params: Mapping[str, str]) -> Reply:
        if not self._takes(route, _routable(request.path)):
            raise UnknownRoute(request.path)
        request.route = route.path
        request.params = {name: _decoded(name, value) for name, value in params.items()}
        if route.scopes:
            also_read = route.also_read or (lambda _project, _params: ())
            request.caller = authenticate(request.token, lambda project: also_read(project, request.params))
            if request.caller.scopes.isdisjoint(route.scopes):
                needed = " or ".join(route.scopes)
                raise Forbidden(f"The request requires higher privileges: the scope {needed}.")
        arguments: dict[str, Shape] = {}
        if route.query_model:
            arguments["query"] = _parse_query(route.query_model, request.query)
        if route.body_model:
            if route.body_model.MEDIA_TYPE:
                request.expect_media(route.body_model.MEDIA_TYPE)
            body = request.json()
            if not route.body_model.CHECKS_ITS_OWN_TEXT:
                check_text(body, "body")
            arguments["body"] = route.body_model.parse(body)
        return route.endpoint(request, **arguments)

    def _refuse(self, request: Request) -> Reply:
        path = _routable(request.path)
        matching = (route for route in self._routes_near(path) if route.matches(path) and self._takes(route, path))
        allowed = sorted({route.method for route in matching})
        raise MethodNotAllowed(allowed) if allowed else UnknownRoute(request.path)

    def _takes(self, route: Route, path: str) -> bool:
        segments = zip(route.path.split("/"), path.split("/"), strict=False)
        return all(value in self._choices.get(name[1:-1], (value,)) for name, value in segments)


def _routable(path: str) -> str:
    """Encodes each segment in one way, and so that the resolver's parameters match whatever it holds."""
    segments = (quote(unquote_to_bytes(part.encode("utf-8", "surrogatepass")), safe="") for part in path.split("/"))
    return "/".join(segments).rstrip("/") or "/"


def _decoded(name: str, value: str) -> str:
    try:
        return unquote(value, errors="strict")
    except UnicodeDecodeError:
        raise Malformed({name: "Not valid UTF-8 once its percent signs are decoded"}) from None


def _parse_query(model: type[Shape], query: Mapping[str, list[str]]) -> Shape:
    """A list field takes commas and repeats alike. Of any other repeated parameter, the last counts."""
    lists = {field.alias for field in model.model_fields.values() if get_origin(field.annotation) is list}
    values = {
        name: [part.strip() for value in given for part in value.split(",") if part.strip()]
        if name in lists
        else given[-1]
        for name, given in query.items()
    }
    check_text(values, "query")
    return model.parse(values, root="query")
