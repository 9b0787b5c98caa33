from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.documents.queries import DraftsQuery, EventsQuery, PublicationsQuery, RevisionsQuery
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.json_values import without_nulls
from copydesk.domain.paging import Page
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.services.documents.listings import drafts, events, history, publications
from documents_api.document_routes import document_of, its_head

routes = Routes("/api/<apiVersion>")


@routes.add("GET", "/documents/latestPublications", Scope.READ)
def list_latest_publications(request: Request, query: PublicationsQuery) -> Reply:
    """List what is published, the latest publication first."""
    return _page_reply(request, publications.latest_publications(request.project, query))


@routes.add("GET", "/publicationEvents", Scope.READ)
def list_publication_events(request: Request, query: EventsQuery) -> Reply:
    """List publication events by rising id. Polling with `id.gt` gives each of them once."""
    return _page_reply(request, events.publication_events(request.project, query))


@routes.add("GET", "/documents", Scope.DRAFTS_READ)
def list_drafts(request: Request, query: DraftsQuery) -> Reply:
    """List the system data of drafts, or find one by its external id."""
    return _page_reply(request, drafts.drafts(request.project, query))


@routes.add("GET", "/documents/<documentId>/revisions", Scope.DRAFTS_READ, also_read=its_head)
def list_revisions(request: Request, query: RevisionsQuery) -> Reply:
    """List a document's revisions, the newest first."""
    return _page_reply(request, history.history(document_of(request), query))


@routes.add("GET", "/documents/<documentId>/revisions/<revisionId>", Scope.DRAFTS_READ, also_read=its_head)
def get_revision(request: Request, query: ReadOptions) -> Reply:
    """Read a document's draft as it was at a revision."""
    return json_reply(history.revision(request.project, document_of(request), request.params["revisionId"], query))


def _page_reply(request: Request, page: Page) -> Reply:
    cursor = page.cursor and str(page.cursor)
    is_wrapped = ApiVersion(request.params["apiVersion"]).wraps_lists
    body = without_nulls({"results": page.results, "cursor": cursor}) if is_wrapped else page.results
    return json_reply(body, headers=without_nulls({"X-Cursor": cursor}))
