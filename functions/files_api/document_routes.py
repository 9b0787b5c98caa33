from contextlib import suppress
from http import HTTPStatus

from copydesk.domain.documents.document import Document
from copydesk.domain.errors import NotFound
from copydesk.domain.files.records import document_json
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.files import deleting, documents, finding, listing
from files_api.links import location
from files_api.schemas import (
    DOCUMENT,
    FILE,
    GONE,
    LOCATION,
    PATH_PARAMETERS,
    page_of,
)
from files_api.shapes import DocumentBody, DocumentsQuery, FilesQuery, uuid_in_url

routes = Routes("/rest/documents", "Files", PATH_PARAMETERS)


@routes.add("GET", "", Scope.DRAFTS_READ, responses={200: page_of(DOCUMENT)})
def list_documents(request: Request, query: DocumentsQuery) -> Reply:
    """List documents, newest first. `externalId` matches exactly, or as a prefix if it ends in `%`."""
    name = finding.Name(query.external_id, query.system_name)
    return json_reply(listing.documents(request.project.name, name, query.created_after, query.window))


@routes.add("POST", "", Scope.WRITE, responses={201: response("The new document.", DOCUMENT, LOCATION)})
def create_document(request: Request, body: DocumentBody) -> Reply:
    """Create a document that has no files and no draft yet."""
    document = documents.create(request.project, body.external_id, request.caller.actor)
    return json_reply(document_json(document), HTTPStatus.CREATED, location(request, f"documents/{document.uuid}"))


@routes.add("GET", "/<docId>", Scope.DRAFTS_READ, responses={200: response("The document.", DOCUMENT)})
def get_document(request: Request) -> Reply:
    """Read a document's external id and creation time."""
    return json_reply(document_json(_document(request)))


@routes.add("PUT", "/<docId>", Scope.WRITE, responses={200: response("The document.", DOCUMENT)})
def put_document(request: Request, body: DocumentBody) -> Reply:
    """Change a document's external id, or create a document with this UUID."""
    uuid = uuid_in_url(request.params["docId"])
    return json_reply(document_json(documents.put(request.project, uuid, body.external_id, request.caller.actor)))


@routes.add("DELETE", "/<docId>", Scope.WRITE, responses={204: GONE})
def delete_document(request: Request) -> Reply:
    """Delete a document that is not published, with its draft, revisions, files and metadata."""
    uuid = uuid_in_url(request.params["docId"])
    with suppress(NotFound):
        deleting.delete_document(lambda: finding.document(request.project.name, uuid), request.caller.actor)
    return empty_reply()


@routes.add("GET", "/<docId>/files", Scope.DRAFTS_READ, responses={200: page_of(FILE)})
def list_document_files(request: Request, query: FilesQuery) -> Reply:
    """List a document's files."""
    return json_reply(listing.files(_document(request), query.type_id, query.window))


def _document(request: Request) -> Document:
    return finding.document(request.project.name, uuid_in_url(request.params["docId"]))
