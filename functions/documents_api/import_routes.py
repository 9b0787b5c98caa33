from copydesk.domain.imports.entries import ImportRequest
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.services.imports import starting, status

routes = Routes("/api/<apiVersion>/import/documents")


@routes.add("POST", "", Scope.WRITE)
def import_documents(request: Request, body: ImportRequest) -> Reply:
    """Start an import job."""
    return json_reply({"id": starting.start(request.project.name, body)})


@routes.add("GET", "/status", Scope.WRITE)
def import_status(request: Request, query: status.StatusQuery) -> Reply:
    """See how an import job is doing and, once it has finished, what became of each entry."""
    return json_reply(status.status(request.project, query))
