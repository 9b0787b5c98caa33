from dataclasses import replace
from http import HTTPStatus

from copydesk.domain.byte_marks import GZIP_MAGIC
from copydesk.domain.errors import Invalid
from copydesk.domain.files.id_lists import parse_id_list
from copydesk.domain.files.records import document_json
from copydesk.domain.projects.scopes import Scope
from copydesk.http import bodies
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import BYTES, TEXT, TIME, UUID, list_of, record, response
from copydesk.services.files import deleting, documents, finding, importing, uploads
from copydesk.services.files.payloads import Source
from files_api.dispositions import filename_in
from files_api.errors import Violations
from files_api.forms import MULTIPART, read_form
from files_api.links import links, location
from files_api.schemas import (
    DOCUMENT,
    FILE_IMPORT,
    LINKS,
    LOCATION,
)
from files_api.shapes import ImportQuery, SystemQuery

routes = Routes("/task", "File tasks")

_ID_LIST = RawBody({MULTIPART: record({"ids": BYTES})})
_REGISTERED = {200: response("The documents.", list_of(DOCUMENT))}


@routes.add(
    "POST",
    "/import/documents/<externalId+>/<typeName>",
    Scope.WRITE,
    responses={
        200: response("The file has that version already.", FILE_IMPORT, LINKS),
        201: response("A new version.", FILE_IMPORT, LINKS | LOCATION),
    },
    raw_body=RawBody({MULTIPART: record({"contents": BYTES}), "application/octet-stream": BYTES}, is_required=False),
)
def import_file(request: Request, query: ImportQuery) -> Reply:
    """Import a file as a version, unless it has that version: the multipart part `contents`, the body, or an upload."""
    source, filename = _uploaded(request, query.upload_id)
    answer = importing.import_file(
        importing.FileImport(
            request.project,
            finding.Name(request.params["externalId"], query.system_name),
            request.params["typeName"],
            replace(source, keeps_gzip=query.keep_gzip),
            request.caller.actor,
            allow_new_document=query.allow_new_document,
            as_latest_version=query.as_latest_version,
            filename=query.filename or filename,
            normalize_id=query.normalize_id,
        )
    )
    related = {
        "contents": f"contents/{answer['contentsSha']}",
        "document": f"documents/{answer['documentId']}",
        "file": f"files/{answer['fileId']}",
        "version": f"versions/{answer['versionId']}",
    }
    if not answer["newVersion"]:
        return json_reply(answer, headers=links(request, related))
    return json_reply(answer, HTTPStatus.CREATED, {**links(request, related), **location(request, related["version"])})


def _uploaded(request: Request, upload_id: str | None) -> tuple[Source, str | None]:
    """The bytes, and their filename if they come with one."""
    if upload_id:
        if request.raw_body:
            raise Invalid("Send either a body or an uploadId, not both")
        return uploads.source(request.project.name, upload_id), None
    if request.media_type == MULTIPART:
        if part := read_form(request, "contents").get("contents"):
            return Source.of(part.data), part.filename
    elif request.media_type.startswith("multipart/"):
        request.expect_media(MULTIPART)
    # Nothing at all is more likely a mistake than an empty file.
    elif request.raw_body or request.media_type:
        return Source.of(request.body), filename_in(request.header("Content-Disposition"))
    raise Violations("contents is mandatory")


@routes.add(
    "POST",
    "/uploads",
    Scope.WRITE,
    responses={200: response("Where to put it.", record({"uploadId": UUID, "url": TEXT, "expiresAt": TIME}))},
)
def begin_upload(request: Request) -> Reply:
    """Get an address to PUT a large file to, and the id to import it by."""
    return json_reply(uploads.begin(request.project.name), headers={"Cache-Control": "no-store"})


@routes.add("PUT", "/register", Scope.WRITE, responses=_REGISTERED, raw_body=_ID_LIST)
@routes.add("POST", "/register", Scope.WRITE, responses=_REGISTERED, raw_body=_ID_LIST)
def register_documents(request: Request, query: SystemQuery) -> Reply:
    """Find or create a document for each line of the multipart part `ids`."""
    part = read_form(request, "ids").get("ids")
    if part is None:
        raise Violations("ids is mandatory")
    if part.data.startswith(GZIP_MAGIC):
        raise Invalid("ids must be plain text, not gzip")
    external_ids = parse_id_list(bodies.decode(part.data, part.content_type))
    registered = documents.register(request.project, external_ids, query.system_name, request.caller.actor)
    return json_reply([document_json(document) for document in registered])


@routes.add(
    "DELETE", "/delete/documents/<externalId+>", Scope.WRITE, responses={200: response("What it was.", DOCUMENT)}
)
def delete_document_by_external_id(request: Request, query: SystemQuery) -> Reply:
    """Delete a document that is not published by its external id, with all that hangs under it."""
    name = finding.Name(request.params["externalId"], query.system_name)
    return json_reply(document_json(deleting.delete_named(request.project.name, name, request.caller.actor)))
