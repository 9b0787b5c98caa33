from copydesk.domain.json_values import JsonObject
from copydesk.domain.media.item_states import ItemState
from copydesk.domain.media.jobs import FilesByAddress, ImagesByAddress, VideosByAddress
from copydesk.domain.media.kinds import Kind
from copydesk.domain.projects.scopes import Scope
from copydesk.http.requests import Request
from copydesk.http.responses import Reply, json_reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import BOOLEAN, INTEGER, TEXT, TIME, list_of, named, one_of, record, response
from copydesk.services.media import jobs
from copydesk.services.media.jobs import MediaStatusQuery
from copydesk.storage.imports.jobs import FAILED, STARTED, SUCCESS

routes = Routes("/api/<apiVersion>/import", "Media")

MEDIA_OVERVIEW = named(
    "MediaImportOverview", record({"total": INTEGER, "details": record(dict.fromkeys(ItemState, INTEGER))})
)
_IN_DOCUMENT = named(
    "MediaInDocument",
    record(
        dict.fromkeys(("mediaId", "url", "originalUrl", "mimeType"), TEXT),
        {"width": INTEGER, "height": INTEGER, "imageService": TEXT},
    ),
)
_ACCEPTED = {200: response("The job is accepted. A faulty item fails alone, in the job's logs.", record({"id": TEXT}))}


def _status(kind: Kind) -> dict[int, JsonObject]:
    texts = dict.fromkeys(("externalId", "reason", "mediaId"), TEXT)
    log = record(
        {"state": one_of(ItemState), "systemName": TEXT}, texts | {"warnings": list_of(TEXT), kind.noun: _IN_DOCUMENT}
    )
    job = record(
        {"finished": BOOLEAN, "state": one_of((STARTED, SUCCESS, FAILED, "lost")), "id": TEXT},
        {
            **dict.fromkeys(("startedAt", "finishedAt"), TIME),
            **dict.fromkeys(("reason", "cursor"), TEXT),
            "overview": MEDIA_OVERVIEW,
            kind.plural: list_of(log),
        },
    )
    return {200: response("The job. An unknown id is `lost`.", job)}


@routes.add("POST", "/images", Scope.WRITE, responses=_ACCEPTED)
def import_images(request: Request, body: ImagesByAddress) -> Reply:
    """Start a job that downloads images. An item is `{url, id, fileName, mediaType, metadata}`."""
    return json_reply({"id": jobs.start(request.project.name, body)})


@routes.add("POST", "/videos", Scope.WRITE, responses=_ACCEPTED)
def import_videos(request: Request, body: VideosByAddress) -> Reply:
    """Start a job that downloads videos."""
    return json_reply({"id": jobs.start(request.project.name, body)})


@routes.add("POST", "/files", Scope.WRITE, responses=_ACCEPTED)
def import_files(request: Request, body: FilesByAddress) -> Reply:
    """Start a job that downloads files into the media library."""
    return json_reply({"id": jobs.start(request.project.name, body)})


@routes.add("GET", "/images/status", Scope.WRITE, responses=_status(Kind.IMAGE))
def image_import_status(request: Request, query: MediaStatusQuery) -> Reply:
    """See how a job of images is doing and, once it has finished, what became of each."""
    return json_reply(jobs.status(request.project.name, Kind.IMAGE, query))


@routes.add("GET", "/videos/status", Scope.WRITE, responses=_status(Kind.VIDEO))
def video_import_status(request: Request, query: MediaStatusQuery) -> Reply:
    """See how a job of videos is doing."""
    return json_reply(jobs.status(request.project.name, Kind.VIDEO, query))


@routes.add("GET", "/files/status", Scope.WRITE, responses=_status(Kind.FILE))
def file_import_status(request: Request, query: MediaStatusQuery) -> Reply:
    """See how a job of files is doing."""
    return json_reply(jobs.status(request.project.name, Kind.FILE, query))
