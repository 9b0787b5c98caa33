"""Which status each error gets. The body is each API's own."""

from dataclasses import dataclass, field
from http import HTTPStatus

from copydesk.domain import errors
from copydesk.storage import failures
from copydesk.telemetry import logger


class UnknownRoute(errors.NotFound):
    def __init__(self, path: str) -> None:
        self.path = errors.shorten(path, 500)
        super().__init__(f"No route matches {self.path}")


class MethodNotAllowed(errors.CopydeskError):
    def __init__(self, allowed: list[str]) -> None:
        super().__init__(f"This route takes only {', '.join(allowed)}")
        self.allowed = allowed


_STATUSES: dict[type[errors.CopydeskError], HTTPStatus] = {
    errors.Invalid: HTTPStatus.BAD_REQUEST,
    errors.Unauthorized: HTTPStatus.UNAUTHORIZED,
    errors.Forbidden: HTTPStatus.FORBIDDEN,
    errors.NotFound: HTTPStatus.NOT_FOUND,
    MethodNotAllowed: HTTPStatus.METHOD_NOT_ALLOWED,
    errors.Conflict: HTTPStatus.CONFLICT,
    errors.TooLarge: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    errors.UnsupportedMedia: HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
    errors.Busy: HTTPStatus.SERVICE_UNAVAILABLE,
}


@dataclass(frozen=True)
class Failure:
    status: HTTPStatus
    error: errors.CopydeskError
    headers: dict[str, str] = field(default_factory=dict)


def failure_of(error: Exception, request_id: str) -> Failure:
    if failures.is_transient(error):
        logger.warning("AWS call failed", error=type(error).__name__)
        error = errors.Busy("The service is busy: try again shortly")
    if isinstance(error, errors.CopydeskError):
        status = next(_STATUSES[kind] for kind in type(error).__mro__ if kind in _STATUSES)
        return Failure(status, error, _headers(error))
    logger.error("request failed", exc_info=error)
    return Failure(HTTPStatus.INTERNAL_SERVER_ERROR, errors.CopydeskError(f"Unexpected error in request {request_id}"))


def _headers(error: errors.CopydeskError) -> dict[str, str]:
    match error:
        case MethodNotAllowed():
            return {"Allow": ", ".join(error.allowed)}
        case errors.Busy():
            return {"Retry-After": "2"}
        case errors.Unauthorized():
            return {"WWW-Authenticate": "Bearer"}
    return {}
