from copydesk.domain.imports.entries import ImportRequest
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import TEXT, record, response
from copydesk.services.imports import starting, status
from documents_api.schemas.imports import IMPORT_STATUS

routes = Routes("/api/<apiVersion>/import/documents", "Importing")

_ARTICLE = {
    "id": "123abc",
    "checksum": "1",
    "title": "Hello",
    "contentType": "article",
    "content": [{"component": "paragraph", "content": {"text": "A first paragraph."}}],
    "flags": {"autoPublish": True},
}


@routes.add(
    "POST",
    "",
    Scope.WRITE,
    responses={
        200: response("The job is accepted. A faulty entry fails alone, in the job's logs.", record({"id": TEXT}))
    },
    example={"systemName": "archive", "documents": [_ARTICLE]},
)
def import_documents(request: Request, body: ImportRequest) -> Reply:
    """Start an import job."""
    return json_reply({"id": starting.start(request.project.name, body)})


@routes.add(
    "GET", "/status", Scope.WRITE, responses={200: response("The job. An unknown id is `lost`.", IMPORT_STATUS)}
)
def import_status(request: Request, query: status.StatusQuery) -> Reply:
    """See how an import job is doing and, once it has finished, what became of each entry."""
    return json_reply(status.status(request.project, query))
