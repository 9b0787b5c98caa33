from urllib.parse import quote

from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import INTEGER, map_of, record, response
from copydesk.services.files import dashboard
from files_api.links import links
from files_api.schemas import DOCUMENT, LINKS, page_of
from files_api.shapes import PageQuery

routes = Routes("/dashboard", "File dashboard")

_OVERVIEW = record(dict.fromkeys(("documentCount", "hasFile", "hasMetadata", "hasBoth", "hasNone"), INTEGER))
_COUNTS = map_of(INTEGER)


@routes.add("GET", "", Scope.DRAFTS_READ, responses={200: response("The counts.", _OVERVIEW)})
def count_documents(request: Request) -> Reply:
    """Count the documents that have a file, metadata, both or neither."""
    return json_reply(dashboard.overview(request.project.name))


@routes.add("GET", "/orphans", Scope.DRAFTS_READ, responses={200: page_of(DOCUMENT)})
def list_orphans(request: Request, query: PageQuery) -> Reply:
    """List the documents that have neither a file nor metadata, by external id."""
    return json_reply(dashboard.orphans(request.project.name, query.window))


@routes.add("GET", "/metadata", Scope.DRAFTS_READ, responses={200: response("A count for each key.", _COUNTS)})
def count_metadata_keys(request: Request) -> Reply:
    """Count the documents that have each metadata key."""
    return json_reply(dashboard.metadata_keys(request.project.name))


@routes.add(
    "GET", "/metadata/<key>", Scope.DRAFTS_READ, responses={200: response("A count for each value.", _COUNTS, LINKS)}
)
def count_metadata_values(request: Request) -> Reply:
    """Count the documents that have each value of a metadata key."""
    key = request.params["key"]
    related = {"collection": f"metadata/{quote(key, safe='')}/documents"}
    return json_reply(dashboard.metadata_values(request.project.name, key), headers=links(request, related))
