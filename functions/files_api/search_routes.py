"""The search function serves these: see `Router`."""

from http import HTTPStatus

from pydantic import Field

from copydesk.domain.errors import NotFound, shorten
from copydesk.domain.paging import MOST_OFFSET
from copydesk.domain.projects.scopes import Scope
from copydesk.domain.search.file_formats import INDEXER_NAME
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import INTEGER, TEXT, UUID, list_of, record, response
from copydesk.services.search import files, requests
from files_api.errors import Violations
from files_api.shapes import PageQuery, SystemQuery

routes = Routes("/task", "Search")

_HIT = record({"documentId": UUID, "externalId": TEXT, "fileId": UUID, "versionId": UUID, "highlight": TEXT})
_PAGE = record({"items": list_of(_HIT), "total": INTEGER, "page": record({"limit": INTEGER, "offset": INTEGER})})
_QUEUED = {200: response("The work is queued.")}


class FileSearchQuery(PageQuery):
    q: str = Field(default="", description='Words that must all occur. "Quoted words" must occur exactly so.')
    type: str | None = Field(default=None, description="Only files of the type with this name.")


@routes.add("GET", "/search", Scope.DRAFTS_READ, responses={200: response("A page, the best match first.", _PAGE)})
def search_files(request: Request, query: FileSearchQuery) -> Reply:
    """Find text, HTML and XML files by the words in their newest version."""
    if query.offset > MOST_OFFSET:
        raise Violations(f"query param offset can be {MOST_OFFSET} at most", status=HTTPStatus.BAD_REQUEST)
    return json_reply(files.search(request.project, query.q, query.type, query.window))


@routes.add("POST", "/index/file/<externalId+>/<typeName>", Scope.WRITE, responses=_QUEUED)
def reindex_file(request: Request, query: SystemQuery) -> Reply:
    """Index a file again. Files are indexed by themselves, so this is only for TextRepo's clients."""
    files.reindex(request.project, request.params["externalId"], query.system_name, request.params["typeName"])
    return empty_reply(HTTPStatus.OK)


@routes.add("POST", "/index/type/<typeName>", Scope.WRITE, responses=_QUEUED)
def reindex_file_type(request: Request) -> Reply:
    """Index a type's files again. This builds the project's whole index anew."""
    files.reindex_type(request.project, request.params["typeName"])
    return empty_reply(HTTPStatus.OK)


@routes.add("POST", "/index/indexer/<name>", Scope.WRITE, responses=_QUEUED)
def refill_index(request: Request) -> Reply:
    """Build the project's index anew. The only indexer is `full-text`."""
    if request.params["name"] != INDEXER_NAME:
        raise NotFound(f"No indexer is named {shorten(request.params['name'])}: the only one is {INDEXER_NAME}")
    requests.rebuild(request.project.name)
    return empty_reply(HTTPStatus.OK)


@routes.add("DELETE", "/index/orphaned-files", Scope.WRITE, responses=_QUEUED)
def remove_orphaned_files(request: Request) -> Reply:
    """Remove every trace of deleted files from the index. This builds the project's whole index anew."""
    requests.rebuild(request.project.name)
    return empty_reply(HTTPStatus.OK)
