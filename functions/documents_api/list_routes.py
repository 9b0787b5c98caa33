from copydesk.domain.documents.queries import DraftsQuery, EventsQuery, PublicationsQuery, RevisionsQuery
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.documents.listings import drafts, events, history, publications
from documents_api.document_routes import document_of, its_head
from documents_api.pages import page_reply, page_response
from documents_api.schemas.documents import DRAFT, DRAFT_SYSTEMDATA, ID_PARAMETERS, PUBLICATION, REVISION
from documents_api.schemas.notifications import PUBLICATION_EVENT

routes = Routes("/api/<apiVersion>", "Drafts", ID_PARAMETERS)


@routes.add(
    "GET",
    "/documents/latestPublications",
    Scope.READ,
    responses={200: page_response("A page, which may end before `limit` with a cursor.", PUBLICATION)},
    tag="Publications",
)
def list_latest_publications(request: Request, query: PublicationsQuery) -> Reply:
    """List what is published, the latest publication first."""
    return page_reply(request, publications.latest_publications(request.project, query))


@routes.add(
    "GET",
    "/publicationEvents",
    Scope.READ,
    responses={200: page_response("The events.", PUBLICATION_EVENT, has_cursor=False)},
    tag="Publications",
)
def list_publication_events(request: Request, query: EventsQuery) -> Reply:
    """List publication events by rising id. Polling with `id.gt` gives each of them once."""
    return page_reply(request, events.publication_events(request.project, query))


@routes.add(
    "GET",
    "/publicationEvents/<channelHandle>",
    Scope.READ,
    responses={200: page_response("The events.", PUBLICATION_EVENT, has_cursor=False)},
    tag="Publications",
)
def list_channel_events(request: Request, query: EventsQuery) -> Reply:
    """List the same events. A project has one channel, so any handle names it."""
    return list_publication_events(request, query)


@routes.add(
    "GET",
    "/documents",
    Scope.DRAFTS_READ,
    responses={200: page_response("A page, which may end before `limit` with a cursor.", DRAFT_SYSTEMDATA)},
)
def list_drafts(request: Request, query: DraftsQuery) -> Reply:
    """List the system data of drafts, or find one by its external id."""
    return page_reply(request, drafts.drafts(request.project, query))


@routes.add(
    "GET",
    "/documents/<documentId>/revisions",
    Scope.DRAFTS_READ,
    also_read=its_head,
    responses={200: page_response("A page of revisions.", REVISION)},
)
def list_revisions(request: Request, query: RevisionsQuery) -> Reply:
    """List a document's revisions, the newest first."""
    return page_reply(request, history.history(document_of(request), query))


@routes.add(
    "GET",
    "/documents/<documentId>/revisions/<revisionId>",
    Scope.DRAFTS_READ,
    also_read=its_head,
    responses={200: response("The draft as it was.", DRAFT)},
)
def get_revision(request: Request, query: ReadOptions) -> Reply:
    """Read a document's draft as it was at a revision."""
    return json_reply(history.revision(request.project, document_of(request), request.params["revisionId"], query))
