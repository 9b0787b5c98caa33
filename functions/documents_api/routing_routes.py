from collections.abc import Iterable, Mapping

from pydantic import Field

from copydesk.domain.projects.scopes import Scope
from copydesk.domain.shapes import QueryShape
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import ID, INTEGER, TEXT, list_of, named, one_of, record, response
from copydesk.services.documents import routing
from copydesk.storage.prefetch import Prefetch

routes = Routes("/api/<apiVersion>/routing", "Publications")

_RESOLVED = list_of(
    named(
        "ResolvedPath",
        record(
            {
                "type": one_of(["document", "redirect", "unpublished", "deleted"]),
                "resource": record({"id": ID, "statusCode": INTEGER}),
            },
            {"path": TEXT},
        ),
    )
)


class ResolveQuery(QueryShape):
    path: str = Field(min_length=1, description="A path of the website, with its query string if it has one.")


def what_the_path_names(project: str, params: Mapping[str, str]) -> Iterable[Prefetch]:
    return routing.prefetch_path(project, params.get("path", ""))


@routes.add(
    "GET",
    "/resolve",
    Scope.READ,
    also_read=what_the_path_names,
    responses={
        200: response("The document that is public at this path.", _RESOLVED),
        301: response("The document is now at `path`. There is no `Location` header.", _RESOLVED),
        410: response("The document is no longer public.", _RESOLVED),
    },
)
def resolve_path(request: Request, query: ResolveQuery) -> Reply:
    """Find the document that a path of the website leads to."""
    resolution = routing.resolve(request.caller, query.path)
    # Unless told otherwise, a browser keeps a 301 or a 410 for good.
    return json_reply(resolution.body, resolution.status, {"Cache-Control": "no-cache"})
