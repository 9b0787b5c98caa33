"""CORS: lets the pages of a project's `settings.allowedOrigins` read from a browser."""

from copydesk.domain.projects.config.origins import is_allowed
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply

_READS = ("GET", "HEAD")
_PREFLIGHT_SECONDS = 7200


def is_preflight_of_a_read(request: Request) -> bool:
    asked = request.header("Access-Control-Request-Method").upper()
    return request.method == "OPTIONS" and asked in _READS and bool(request.header("Origin"))


def preflight_reply(request: Request) -> Reply:
    """A preflight has no token, so its project is unknown. Any page may ask, and the answer decides who may see it."""
    return empty_reply(
        headers={
            "Access-Control-Allow-Origin": request.header("Origin"),
            "Access-Control-Allow-Methods": ", ".join(_READS),
            # `*` stands for every header but this one.
            "Access-Control-Allow-Headers": "Authorization, Content-Type, If-None-Match, Range, *",
            "Access-Control-Max-Age": str(_PREFLIGHT_SECONDS),
            "Vary": "Origin",
        }
    )


def is_allowed_read(request: Request) -> bool:
    """For a request whose token has been checked. Only one that names an origin makes the config load."""
    origin = request.header("Origin")
    return request.method in _READS and bool(origin) and is_allowed(origin, request.project.config.source)


def add_headers(request: Request, reply: Reply) -> None:
    """To an error too, so that a page can tell a 404 from a refusal."""
    if request.method in _READS and hasattr(request, "caller"):
        reply.headers["Vary"] = f"{reply.headers['Vary']}, Origin" if "Vary" in reply.headers else "Origin"
    if request.is_origin_allowed:
        reply.headers["Access-Control-Allow-Origin"] = request.header("Origin")
        reply.headers["Access-Control-Expose-Headers"] = "Content-Disposition, ETag, Link, Retry-After, X-Cursor, *"
