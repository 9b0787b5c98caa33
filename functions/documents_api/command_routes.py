import json

from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.errors import Malformed, shorten
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.documents import commands
from documents_api.document_routes import document_of, its_head
from documents_api.schemas.documents import ID_PARAMETERS

routes = Routes("/api/<apiVersion>/documents/<documentId>", "Commands", ID_PARAMETERS)

# Proxies commonly allow 4 KB for all of a response's headers.
_WARNINGS_BYTES = 3000
_HEADERS = {
    "X-Document-Version": "The document's version now.",
    "X-Warnings": "A JSON array of texts, if something was removed or looks wrong.",
}


@routes.add(
    "PATCH",
    "/commands",
    Scope.WRITE,
    also_read=its_head,
    responses={204: response("All took effect.", headers=_HEADERS)},
    example={"commands": [{"operation": "setTitle", "value": "A better title"}, {"operation": "publish"}]},
)
def execute_commands(request: Request, body: CommandRequest) -> Reply:
    """Change a document: all the commands take effect, or none."""
    api_version = ApiVersion(request.params["apiVersion"])
    if "preserve_updated_at" in body.model_fields_set and not api_version.can_preserve_updated_at:
        raise Malformed({"preserveUpdatedAt": "Needs API version 2026-03 or later"})
    if (library := request.project.library).path in request.text():
        body = CommandRequest.parse(library.with_paths(request.json()))
    version, warnings = commands.execute(request.caller, document_of(request), body)
    headers = {"X-Document-Version": str(version)}
    return empty_reply(headers=headers | ({"X-Warnings": _as_header(warnings)} if warnings else {}))


def _as_header(warnings: list[str]) -> str:
    """JSON in ASCII, so that no quoted text can break the header. A character takes twelve bytes at most."""
    shown: list[str] = []
    for warning in warnings:
        fits_alone = len(json.dumps([warning])) <= _WARNINGS_BYTES
        shown.append(warning if fits_alone else shorten(warning, _WARNINGS_BYTES // 12))
        if len(shown) > 1 and len(json.dumps(shown)) > _WARNINGS_BYTES:
            shown[-1] = f"and {len(warnings) - len(shown) + 1} more"
            break
    return json.dumps(shown)
