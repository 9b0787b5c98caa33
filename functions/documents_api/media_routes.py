from collections.abc import Iterable, Mapping
from http import HTTPStatus

from copydesk import clock
from copydesk.domain.api_versions import ApiVersion
from copydesk.domain.errors import Malformed
from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.patches import MediaPatchRequest
from copydesk.domain.media.requests import EntriesQuery, StoredEntriesRequest, UploadQuery
from copydesk.domain.projects.scopes import Scope
from copydesk.http.assets import ASSET_RESPONSES, asset_reply
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import RawBody, Routes
from copydesk.http.schemas import BYTES, INTEGER, TEXT, list_of, record, response
from copydesk.services.media import patching, reading, serving, stored_entries, uploading
from copydesk.storage.prefetch import Prefetch
from documents_api.schemas.media import MEDIA_ENTRY, STORED_ENTRY_RESULT, entries_response

routes = Routes("/api/<apiVersion>", "Media")


def its_entry(project: str, params: Mapping[str, str]) -> Iterable[Prefetch]:
    return reading.prefetch_entry(project, params["mediaId"])


def entry_of(request: Request) -> MediaEntry:
    """For a route with `also_read=its_entry`."""
    return reading.named_entry(request.caller, request.params["mediaId"])


@routes.add(
    "POST",
    "/mediaLibrary/upload",
    Scope.WRITE,
    responses={
        201: response("The entry is new, or these bytes have replaced its asset.", MEDIA_ENTRY),
        200: response("The entry with this external id has these bytes already.", MEDIA_ENTRY),
    },
    raw_body=RawBody({"application/octet-stream": BYTES}, is_required=False),
)
def upload_media(request: Request, query: UploadQuery) -> Reply:
    """Add an image, a video or a file. The body is its bytes."""
    entry, has_changed = uploading.upload(request.caller, query, request.body, request.media_type)
    return json_reply(entry.as_json(clock.now()), HTTPStatus.CREATED if has_changed else HTTPStatus.OK)


@routes.add(
    "POST",
    "/import/mediaLibrary",
    Scope.WRITE,
    responses={200: entries_response("A result for each entry, in order.", STORED_ENTRY_RESULT)},
)
def import_media_entries(request: Request, body: StoredEntriesRequest) -> Reply:
    """Make entries for assets that the project has already."""
    return _listed(request, [stored_entries.create(request.caller, given) for given in body.media_library_entries])


@routes.add("GET", "/mediaLibrary", Scope.READ, responses={200: entries_response("Those that exist.", MEDIA_ENTRY)})
def find_media_entries(request: Request, query: EntriesQuery) -> Reply:
    """Read entries by their ids, or one by its external id."""
    return _listed(request, [entry.as_json(clock.now()) for entry in reading.find(request.project.name, query)])


@routes.add(
    "GET",
    "/mediaLibrary/<mediaId>",
    Scope.READ,
    also_read=its_entry,
    responses={200: response("The entry.", MEDIA_ENTRY)},
)
def get_media_entry(request: Request) -> Reply:
    """Read an entry."""
    return json_reply(entry_of(request).as_json(clock.now()))


@routes.add(
    "PATCH",
    "/mediaLibrary/<mediaId>",
    Scope.WRITE,
    also_read=its_entry,
    responses={200: response("All took effect.", record({"status": INTEGER}))},
    example={"patches": [{"operation": "setMetadataProperty", "propertyName": "caption", "value": "The harbour"}]},
)
def patch_media_entry(request: Request, body: MediaPatchRequest) -> Reply:
    """Change an entry: all the patches take effect, or none."""
    api_version = ApiVersion(request.params["apiVersion"])
    if "preserve_updated_at" in body.model_fields_set and not api_version.can_preserve_updated_at:
        raise Malformed({"preserveUpdatedAt": "Needs API version 2026-03 or later"})
    patching.patch(request.caller, entry_of(request), body)
    return json_reply({"status": HTTPStatus.OK})


@routes.add(
    "GET",
    "/mediaLibrary/<mediaId>/keys",
    Scope.READ,
    also_read=its_entry,
    responses={200: response("The keys, newest first.", record({"results": list_of(TEXT)}))},
)
def list_media_keys(request: Request) -> Reply:
    """List the keys of an entry's asset, and of those that it had before."""
    return json_reply({"results": entry_of(request).keys})


@routes.add("GET", "/mediaLibrary/serve-image/<assetKey+>", Scope.READ, responses=ASSET_RESPONSES)
def serve_image(request: Request) -> Reply:
    """Get an image as it was stored, by its key."""
    if not request.params["assetKey"].startswith(f"{request.project.name}/"):
        raise serving.AssetNotFound
    servable = serving.find(request.params["assetKey"])
    if servable.asset.kind is not Kind.IMAGE:
        raise serving.AssetNotFound
    return asset_reply(request, servable, None, is_public=False)


def _listed(request: Request, items: list[JsonObject]) -> Reply:
    is_current = ApiVersion(request.params["apiVersion"]).wraps_lists
    return json_reply({"results" if is_current else "mediaLibraryEntries": items})
