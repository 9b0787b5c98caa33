from http import HTTPStatus

from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import BOOLEAN, map_of, record, response
from copydesk.storage import health

routes = Routes("/healthcheck", "Project")

_COMPONENTS = map_of(record({"healthy": BOOLEAN}))


@routes.add(
    "GET", "", responses={200: response("Both answer.", _COMPONENTS), 503: response("One doesn't.", _COMPONENTS)}
)
def check_storage(_request: Request) -> Reply:
    """See whether the table and the bucket answer."""
    components = health.check()
    status = HTTPStatus.OK if all(components.values()) else HTTPStatus.SERVICE_UNAVAILABLE
    body = {name: {"healthy": is_healthy} for name, is_healthy in components.items()}
    return json_reply(body, status, {"Cache-Control": "no-store"})
