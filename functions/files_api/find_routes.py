from copydesk.domain.documents.document import Document
from copydesk.domain.errors import NotFound
from copydesk.domain.files.records import File
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.files import finding, metadata
from copydesk.storage.files import types, version_items
from files_api.downloads import download_version
from files_api.links import links
from files_api.schemas import (
    DOWNLOAD,
    LINKS,
    METADATA,
)
from files_api.shapes import FileQuery, SystemQuery

routes = Routes("/task/find/<externalId+>", "File tasks")


@routes.add(
    "GET", "/document/metadata", Scope.DRAFTS_READ, responses={200: response("Its keys and values.", METADATA, LINKS)}
)
def find_document_metadata(request: Request, query: SystemQuery) -> Reply:
    """Read a document's metadata by its external id."""
    document = _document(request, query)
    related = {"original": f"documents/{document.uuid}/metadata", "up": f"documents/{document.uuid}"}
    return json_reply(metadata.read(metadata.Owner.of_document(document)), headers=links(request, related))


@routes.add(
    "GET", "/file/metadata", Scope.DRAFTS_READ, responses={200: response("Its keys and values.", METADATA, LINKS)}
)
def find_file_metadata(request: Request, query: FileQuery) -> Reply:
    """Read a file's metadata by its document's external id and its type."""
    file = _file(request, query)
    related = {"original": f"files/{file.uuid}/metadata", **_around(file)}
    return json_reply(metadata.read(metadata.Owner.of_file(file)), headers=links(request, related))


@routes.add("GET", "/file/contents", Scope.DRAFTS_READ, responses=DOWNLOAD)
def find_file_contents(request: Request, query: FileQuery) -> Reply:
    """Download a file's newest version by its document's external id and its type."""
    file = _file(request, query)
    version = version_items.latest(file)
    if version is None:
        raise NotFound(f"No version found for file: {file.uuid}")
    related = {"version-history": f"files/{file.uuid}/versions", **_around(file)}
    return download_version(request, version, links(request, related))


def _document(request: Request, query: SystemQuery) -> Document:
    return finding.document_named(request.project.name, finding.Name(request.params["externalId"], query.system_name))


def _file(request: Request, query: FileQuery) -> File:
    document = _document(request, query)
    file = finding.file_of_type(document, types.get(document.project).named(query.type).id)
    if file is None:
        raise NotFound(f"No file of type {query.type} found for externalId: {document.external_id}")
    return file


def _around(file: File) -> dict[str, str]:
    return {"up": f"files/{file.uuid}", "type": f"types/{file.type_id}"}
