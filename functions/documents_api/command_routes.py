from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.errors import Malformed
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.documents import commands
from documents_api.document_routes import document_of, its_head
from documents_api.schemas.documents import ID_PARAMETERS

routes = Routes("/api/<apiVersion>/documents/<documentId>", "Commands", ID_PARAMETERS)


@routes.add(
    "PATCH",
    "/commands",
    Scope.WRITE,
    also_read=its_head,
    responses={204: response("All took effect.", headers={"X-Document-Version": "The document's version now."})},
    example={"commands": [{"operation": "setTitle", "value": "A better title"}, {"operation": "publish"}]},
)
def execute_commands(request: Request, body: CommandRequest) -> Reply:
    """Change a document: all the commands take effect, or none."""
    api_version = ApiVersion(request.params["apiVersion"])
    if "preserve_updated_at" in body.model_fields_set and not api_version.can_preserve_updated_at:
        raise Malformed({"preserveUpdatedAt": "Needs API version 2026-03 or later"})
    if (library := request.project.library).path in request.text():
        body = CommandRequest.parse(library.with_paths(request.json()))
    version = commands.execute(request.caller, document_of(request), body)
    return empty_reply(headers={"X-Document-Version": str(version)})
