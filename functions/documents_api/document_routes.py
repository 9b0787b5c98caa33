from collections.abc import Iterable, Mapping
from http import HTTPStatus

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.documents import publication_tags, reading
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
    responses={
        200: response("The publication.", PUBLICATION, headers={"ETag": "For `If-None-Match`."}),
        304: response("It is as `If-None-Match` has it."),
    },
    tag="Publications",
)
def get_latest_publication(request: Request, query: ReadOptions) -> Reply:
    """Read what is published of a document."""
    tag, publication = publication_tags.latest_publication(
        request.project, document_of(request), query, request.base_url, request.has_cached
    )
    # Weak, so that it is the same with and without gzip.
    headers = {"ETag": f'W/"{tag}"'}
    if publication is None:
        return empty_reply(HTTPStatus.NOT_MODIFIED, headers)
    return json_reply(publication, headers=headers)
