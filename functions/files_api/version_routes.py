import re
from http import HTTPStatus
from uuid import UUID

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.files.records import Version
from copydesk.domain.projects.scopes import Scope
from copydesk.http import schemas
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, empty_reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import BYTES, record, response
from copydesk.services.files import contents, deleting, finding, versions
from copydesk.services.files.payloads import Source
from files_api.downloads import OCTET_STREAM, download, download_version
from files_api.forms import MULTIPART, Part, read_form
from files_api.links import location
from files_api.schemas import (
    DOWNLOAD,
    GONE,
    LOCATION,
    PATH_PARAMETERS,
    VERSION,
)
from files_api.shapes import uuid_in_url

routes = Routes("/rest", "File versions", PATH_PARAMETERS)

_SHA_DIGITS = 56
_SHA = re.compile(r"[0-9a-f]+")


@routes.add(
    "POST",
    "/versions",
    Scope.WRITE,
    responses={201: response("The new version.", VERSION, LOCATION)},
    raw_body=RawBody({MULTIPART: record({"fileId": schemas.UUID, "contents": BYTES})}),
)
def create_version(request: Request) -> Reply:
    """Add a version to a file, from the multipart parts `fileId` and `contents`, even if its bytes are not new."""
    form = read_form(request, "fileId", "contents")
    if "contents" not in form:
        raise Invalid("File is missing")
    version = versions.create(request.project.name, _file_id(form.get("fileId")), Source.of(form["contents"].data))
    return json_reply(version.as_json(), HTTPStatus.CREATED, location(request, f"versions/{version.uuid}"))


@routes.add("GET", "/versions/<versionId>", Scope.DRAFTS_READ, responses={200: response("The version.", VERSION)})
def get_version(request: Request) -> Reply:
    """Read a version's file, creation time and SHA."""
    return json_reply(_version(request).as_json())


@routes.add("DELETE", "/versions/<versionId>", Scope.WRITE, responses={204: GONE})
def delete_version(request: Request) -> Reply:
    """Delete a version with its metadata."""
    deleting.delete_version(request.project.name, uuid_in_url(request.params["versionId"]))
    return empty_reply()


@routes.add("GET", "/versions/<versionId>/contents", Scope.DRAFTS_READ, responses=DOWNLOAD)
def get_version_contents(request: Request) -> Reply:
    """Download a version."""
    return download_version(request, _version(request))


@routes.add("GET", "/contents/<sha>", Scope.DRAFTS_READ, responses=DOWNLOAD)
def get_contents(request: Request) -> Reply:
    """Download the contents with a SHA-224, if a version in the project has them."""
    if len(request.params["sha"]) != _SHA_DIGITS:
        raise Invalid(f"not a sha: {shorten(request.params['sha'])}")
    sha = request.params["sha"].lower()
    if not _SHA.fullmatch(sha):
        raise contents.ContentsNotFound
    return download(request, sha, contents.in_use(request.project.name, sha), OCTET_STREAM)


def _version(request: Request) -> Version:
    return finding.version(request.project.name, uuid_in_url(request.params["versionId"]))


def _file_id(part: Part | None) -> UUID:
    if part is None:
        raise Invalid("fileId is missing")
    text = part.data.decode(errors="replace").strip()
    try:
        return UUID(text)
    except ValueError:
        raise Invalid(f"fileId is not a UUID: {shorten(text)}") from None
