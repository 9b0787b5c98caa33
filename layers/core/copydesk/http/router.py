"""From API Gateway's event to a response: route, token, scope, shape, endpoint, and one log line."""

import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, get_origin

from copydesk import clock, cold_start, settings
from copydesk.domain.errors import Forbidden
from copydesk.domain.json_values import JsonObject, check_text
from copydesk.domain.shapes import Shape
from copydesk.http import cross_origin, responses
from copydesk.http.errors import Failure, failure_of
from copydesk.http.requests import Request
from copydesk.http.responses import Reply
from copydesk.http.route_index import RouteIndex
from copydesk.services.projects.tokens import authenticate
from copydesk.storage import forwarding
from copydesk.telemetry import logger

# Of the gateway's 29 seconds. The rest is for a cold start, a last connection and the answer.
_SECONDS_FOR_AWS = 23


@dataclass(frozen=True)
class ErrorFormat:
    """How an API words its errors."""

    render: Callable[[Failure], Reply]
    schema: JsonObject
    # The statuses that its reads and its writes can give, besides those of any route.
    read_statuses: tuple[int, ...] = ()
    write_statuses: tuple[int, ...] = ()


class Router:
    def __init__(
        self,
        package: str,
        errors: ErrorFormat,
        choices: Mapping[str, Collection[str]] | None = None,
        finish: Callable[[Request, Reply], Reply] = lambda _request, reply: reply,
    ) -> None:
        """Serves the routes of the package's `*_routes` modules.

        `choices` has the only values that some path parameters take. With any other, the route is unknown.
        `finish` is applied to the reply of every route.
        """
        self.errors = errors
        self._finish = finish
        self.choices = choices or {}
        self.index = RouteIndex(package, self.choices)

    def handle(self, event: dict[str, Any]) -> dict[str, Any]:
        try:
            return self._handle(event)
        finally:
            cold_start.end()

    def _handle(self, event: dict[str, Any]) -> dict[str, Any]:
        started = time.perf_counter()
        request = Request(event)
        try:
            if function := self._function_for(request):
                return forwarding.forward(function, event)
            with clock.deadline(_SECONDS_FOR_AWS):
                reply = responses.fit(self._finish(request, self._serve(request)), may_gzip=request.accepts_gzip)
        except Exception as error:  # noqa: BLE001
            failure = failure_of(error, request.id)
            reply = self.errors.render(failure)
            reply.headers.update(failure.headers)
        cross_origin.add_headers(request, reply)
        if request.method == "HEAD":
            _drop_body(reply)
        caller = getattr(request, "caller", None)
        logger.info(
            "request",
            request_id=request.id,
            method=request.method,
            route=request.route,
            status=reply.status,
            ms=round((time.perf_counter() - started) * 1000, 1),
            token_id=caller and caller.token_id,
        )
        return reply.for_gateway()

    def _function_for(self, request: Request) -> str | None:
        """Another function that serves the route: only one holds the search index. That one has no such setting."""
        is_search = self.index.module_for(request.method, request.path) == "search_routes"
        return settings.current().search_function if is_search else None

    def _serve(self, request: Request) -> Reply:
        if cross_origin.is_preflight_of_a_read(request):
            return cross_origin.preflight_reply(request)
        route, request.params = self.index.find(request.method, request.path)
        request.route = route.path
        if route.scopes:
            also_read = route.also_read or (lambda _project, _params: ())
            params = {name: values[-1] for name, values in request.query.items()} | request.params
            request.caller = authenticate(request.token, lambda project: also_read(project, params))
            request.is_origin_allowed = cross_origin.is_allowed_read(request)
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


def _drop_body(reply: Reply) -> None:
    if reply.body:
        reply.headers["Content-Length"] = str(len(reply.body if isinstance(reply.body, bytes) else reply.body.encode()))
    reply.body = ""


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
