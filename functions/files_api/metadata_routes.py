"""Documents, files and versions have the same three metadata routes."""

from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from uuid import UUID

from copydesk.domain.errors import NotFound
from copydesk.domain.projects.scopes import Scope
from copydesk.http import schemas
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import TEXT, list_of, record, response
from copydesk.services.files import finding, metadata
from copydesk.services.files.metadata import Owner
from files_api.schemas import (
    GONE,
    METADATA,
    PATH_PARAMETERS,
)
from files_api.shapes import uuid_in_url

routes = Routes("/rest", "File metadata", PATH_PARAMETERS)


def _add_routes(noun: str, id_name: str, find: Callable[[str, UUID], Owner]) -> None:
    path = f"/{noun}s/<{id_name}>/metadata"
    is_set = response("It is set.", record({id_name: schemas.UUID, "key": TEXT, "value": TEXT}))

    @routes.add("GET", path, Scope.DRAFTS_READ, responses={200: response("Its keys and values.", METADATA)})
    def get(request: Request) -> Reply:
        uuid = uuid_in_url(request.params[id_name])
        try:
            return json_reply(metadata.read(find(request.project.name, uuid)))
        except NotFound:
            return json_reply({})

    @routes.add("PUT", f"{path}/<key>", Scope.WRITE, responses={200: is_set}, raw_body=RawBody({"text/plain": TEXT}))
    def put(request: Request) -> Reply:
        uuid, key = uuid_in_url(request.params[id_name]), request.params["key"]
        request.expect_media("text/plain")
        value = request.text()
        metadata.put(find(request.project.name, uuid), key, value)
        return json_reply({id_name: str(uuid), "key": key, "value": value})

    @routes.add("DELETE", f"{path}/<key>", Scope.WRITE, responses={200: GONE})
    def delete(request: Request) -> Reply:
        uuid = uuid_in_url(request.params[id_name])
        with suppress(NotFound):
            metadata.delete(find(request.project.name, uuid), request.params["key"])
        return empty_reply(HTTPStatus.OK)

    # The OpenAPI file takes an operation's id and summary from these.
    for endpoint, summary in (
        (get, f"Read a {noun}'s metadata."),
        (put, f"Set one key of a {noun}'s metadata to the text in the body."),
        (delete, f"Remove one key from a {noun}'s metadata."),
    ):
        endpoint.__name__, endpoint.__doc__ = f"{endpoint.__name__}_{noun}_metadata", summary


_add_routes("document", "docId", lambda project, uuid: Owner.of_document(finding.document(project, uuid)))
_add_routes("file", "fileId", lambda project, uuid: Owner.of_file(finding.file(project, uuid)))
_add_routes("version", "versionId", lambda project, uuid: Owner.of_version(finding.version(project, uuid)))


@routes.add(
    "GET",
    "/metadata/<key>/documents",
    Scope.DRAFTS_READ,
    responses={200: response("Their ids.", list_of(schemas.UUID))},
)
def list_documents_with_key(request: Request) -> Reply:
    """List the ids of the documents whose metadata has a key."""
    return json_reply(metadata.documents_with(request.project.name, request.params["key"]))
