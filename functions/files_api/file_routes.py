from contextlib import suppress
from http import HTTPStatus
from urllib.parse import parse_qsl

from copydesk.domain.errors import NotFound
from copydesk.domain.files.records import File
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import UUID, record, response
from copydesk.services.files import deleting, filing, finding, listing
from files_api.links import location
from files_api.schemas import (
    FILE,
    GONE,
    LOCATION,
    PATH_PARAMETERS,
    TYPE_ID,
    VERSION,
    page_of,
)
from files_api.shapes import FileBody, VersionsQuery, uuid_in_url

routes = Routes("/rest/files", "Files", PATH_PARAMETERS)


@routes.add("POST", "", Scope.WRITE, responses={201: response("The new file.", FILE, LOCATION)})
def create_file(request: Request, body: FileBody) -> Reply:
    """Give a document a file of a type that it doesn't have yet."""
    return _file_reply(request, filing.put(request.project.name, None, body.doc_id, body.type_id), HTTPStatus.CREATED)


@routes.add(
    "PUT",
    "",
    Scope.WRITE,
    responses={200: response("The file.", FILE, LOCATION)},
    raw_body=RawBody({"application/x-www-form-urlencoded": record({"docId": UUID, "typeId": TYPE_ID})}),
)
def ensure_file(request: Request) -> Reply:
    """Find or create a document's file of a type, from the form fields `docId` and `typeId`."""
    # TextRepo has no such route, but its Python client calls it.
    request.expect_media("application/x-www-form-urlencoded")
    form = FileBody.parse(dict(parse_qsl(request.text())))
    return _file_reply(request, filing.find_or_create(request.project.name, form.doc_id, form.type_id))


@routes.add("GET", "/<fileId>", Scope.DRAFTS_READ, responses={200: response("The file.", FILE)})
def get_file(request: Request) -> Reply:
    """Read a file's document and type."""
    return _file_reply(request, _file(request))


@routes.add("PUT", "/<fileId>", Scope.WRITE, responses={200: response("The file.", FILE)})
def put_file(request: Request, body: FileBody) -> Reply:
    """Move a file with its versions to another document or type, or create a file with this UUID."""
    uuid = uuid_in_url(request.params["fileId"])
    return _file_reply(request, filing.put(request.project.name, uuid, body.doc_id, body.type_id))


@routes.add("DELETE", "/<fileId>", Scope.WRITE, responses={204: GONE})
def delete_file(request: Request) -> Reply:
    """Delete a file with its versions and metadata."""
    uuid = uuid_in_url(request.params["fileId"])
    with suppress(NotFound):
        deleting.delete_file(request.project.name, uuid)
    return empty_reply()


@routes.add("GET", "/<fileId>/versions", Scope.DRAFTS_READ, responses={200: page_of(VERSION)}, tag="File versions")
def list_file_versions(request: Request, query: VersionsQuery) -> Reply:
    """List a file's versions, newest first."""
    return json_reply(listing.versions(_file(request), query.created_after, query.window))


def _file(request: Request) -> File:
    return finding.file(request.project.name, uuid_in_url(request.params["fileId"]))


def _file_reply(request: Request, file: File, status: HTTPStatus = HTTPStatus.OK) -> Reply:
    """TextRepo's Python client needs a `Location` with every file, not only with a new one."""
    return json_reply(file.as_json(), status, location(request, f"files/{file.uuid}"))
