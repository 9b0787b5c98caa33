"""The search function serves these: see `Router`."""

from http import HTTPStatus

from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.json_values import without_nulls
from copydesk.domain.projects.scopes import Scope
from copydesk.domain.search.entries import Role
from copydesk.domain.search.queries import Paging, SearchQuery
from copydesk.domain.search.subjects import Kind, Subject
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import TIME, record, response
from copydesk.services.search import documents, opening, references, requests
from copydesk.services.search.pages import Results
from documents_api.schemas.documents import DRAFT, ID_PARAMETERS, PUBLICATION
from documents_api.schemas.search import INDEX_STATUS, REFERRER, found, results_response

routes = Routes("/api/<apiVersion>", "Search", ID_PARAMETERS)

_REFERRERS = {200: results_response("A page, by rising id.", REFERRER)}


@routes.add("GET", "/publications/search", Scope.READ, responses={200: results_response("A page.", found(PUBLICATION))})
def search_publications(request: Request, query: SearchQuery) -> Reply:
    """Find publications by words and filters. A change can be found a few seconds after it was made."""
    return _reply(request, documents.search(request.project, Role.PUBLICATION, query))


@routes.add("GET", "/drafts/search", Scope.DRAFTS_READ, responses={200: results_response("A page.", found(DRAFT))})
def search_drafts(request: Request, query: SearchQuery) -> Reply:
    """Find drafts by words and filters. Further keys: `systemName`, `externalId`, `updatedAt` and `isPublished`."""
    return _reply(request, documents.search(request.project, Role.DRAFT, query))


@routes.add("GET", "/documents/<documentId>/incomingDocumentReferences", Scope.READ, responses=_REFERRERS)
def list_publications_referring_to_document(request: Request, query: Paging) -> Reply:
    """List the publications that refer to a document."""
    return _reply(
        request, references.documents_referring_to(request.project, _target(request), Role.PUBLICATION, query)
    )


@routes.add("GET", "/drafts/<documentId>/incomingDocumentReferences", Scope.DRAFTS_READ, responses=_REFERRERS)
def list_drafts_referring_to_document(request: Request, query: Paging) -> Reply:
    """List the drafts that refer to a document."""
    return _reply(request, references.documents_referring_to(request.project, _target(request), Role.DRAFT, query))


@routes.add("GET", "/mediaLibrary/<mediaId>/incomingDocumentReferences", Scope.READ, responses=_REFERRERS)
def list_publications_referring_to_media(request: Request, query: Paging) -> Reply:
    """List the publications that refer to a media entry."""
    return _reply(
        request, references.documents_referring_to(request.project, _target(request), Role.PUBLICATION, query)
    )


@routes.add("GET", "/mediaLibrary/<mediaId>/incomingDraftReferences", Scope.DRAFTS_READ, responses=_REFERRERS)
def list_drafts_referring_to_media(request: Request, query: Paging) -> Reply:
    """List the drafts that refer to a media entry."""
    return _reply(request, references.documents_referring_to(request.project, _target(request), Role.DRAFT, query))


@routes.add("GET", "/documents/<documentId>/incomingMediaReferences", Scope.READ, responses=_REFERRERS)
def list_media_referring_to_document(request: Request, query: Paging) -> Reply:
    """List the media entries whose metadata refers to a document."""
    return _reply(request, references.media_referring_to(request.project, _target(request), query))


@routes.add("GET", "/mediaLibrary/<mediaId>/incomingMediaReferences", Scope.READ, responses=_REFERRERS)
def list_media_referring_to_media(request: Request, query: Paging) -> Reply:
    """List the media entries whose metadata refers to a media entry."""
    return _reply(request, references.media_referring_to(request.project, _target(request), query))


@routes.add(
    "GET", "/searchIndex", Scope.DRAFTS_READ, Scope.WRITE, responses={200: response("Its state.", INDEX_STATUS)}
)
def get_search_index(request: Request) -> Reply:
    """See the size of the search index, and whether a new one is being built."""
    return json_reply(opening.status(request.project))


@routes.add("POST", "/searchIndex", Scope.WRITE, responses={202: response("Queued.", record({"askedAt": TIME}))})
def rebuild_search_index(request: Request) -> Reply:
    """Build the search index anew. The old one serves until `serving.startedAt` is `askedAt` or later."""
    return json_reply({"askedAt": requests.rebuild(request.project.name)}, HTTPStatus.ACCEPTED)


def _target(request: Request) -> Subject:
    params = request.params
    return (
        Subject(Kind.MEDIA, params["mediaId"]) if "mediaId" in params else Subject(Kind.DOCUMENT, params["documentId"])
    )


def _reply(request: Request, page: Results) -> Reply:
    is_wrapped = ApiVersion(request.params["apiVersion"]).wraps_lists
    wrapped = without_nulls({"results": page.results, "total": page.total, "cursor": page.cursor})
    return json_reply(wrapped if is_wrapped else page.results, headers=without_nulls({"X-Cursor": page.cursor}))
