from collections.abc import Iterable, Mapping

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.documents import reading
from copydesk.storage.prefetch import Prefetch
from documents_api.schemas.documents import DRAFT, ID_PARAMETERS, PUBLICATION

routes = Routes("/api/<apiVersion>/documents/<documentId>", "Drafts", ID_PARAMETERS)


def its_head(project: str, params: Mapping[str, str]) -> Iterable[Prefetch]:
    return reading.prefetch_document(project, params["documentId"])


def document_of(request: Request) -> Document:
    """For a route with `also_read=its_head`."""
    return reading.named_document(request.caller, request.params["documentId"])


@routes.add(
    "GET", "/latestDraft", Scope.DRAFTS_READ, also_read=its_head, responses={200: response("The draft.", DRAFT)}
)
def get_latest_draft(request: Request, query: ReadOptions) -> Reply:
    """Read a document's draft."""
    return json_reply(reading.latest_draft(request.project, document_of(request), query))


@routes.add(
    "GET",
    "/latestPublication",
    Scope.READ,
    also_read=its_head,
    responses={200: response("The publication.", PUBLICATION)},
    tag="Publications",
)
def get_latest_publication(request: Request, query: ReadOptions) -> Reply:
    """Read what is published of a document."""
    return json_reply(reading.latest_publication(request.project, document_of(request), query))
