"""Uploading files of this machine to the media library."""

from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from copydesk.domain.files.limits import DIRECT_BYTES
from copydesk.domain.json_values import without_nulls
from copydesk.domain.media.limits import ASSET_BYTES
from copydesk.parallel import map_in_order
from copydesk_cli.api import DOCUMENTS, Api, Refused
from copydesk_cli.media.results import Result
from copydesk_cli.transfer import retries, uploading
from copydesk_cli.transfer.progress import progress_bar

_ROUTE = f"{DOCUMENTS}/mediaLibrary/upload"


class LocalFile(NamedTuple):
    path: Path
    external_id: str


def upload_files(api: Api, system: str, files: Sequence[LocalFile], media_type: str | None = None) -> list[Result]:
    """A result for each file, in order. Without a media type, each file is an image, a video or a file by its bytes."""
    results = []
    with progress_bar("Uploading media", len(files)) as show_progress:
        for result in map_in_order(lambda file: _upload(api, system, file, media_type), files):
            results.append(result)
            show_progress(len(results))
    return results


def _upload(api: Api, system: str, file: LocalFile, media_type: str | None) -> Result:
    def failed(reason: str) -> Result:
        return Result(file.external_id, "failed", reason)

    if any("\udc80" <= character <= "\udcff" for character in file.external_id + file.path.name):
        return failed("The name is not valid UTF-8: rename the file")
    params = {"systemName": system, "externalId": file.external_id, "fileName": file.path.name}
    params |= without_nulls({"mediaType": media_type})
    try:
        size, content = file.path.stat().st_size, b""
        if not file.path.is_file():
            return failed("Not a regular file")
        if size > ASSET_BYTES:
            return failed(f"The file is too large: the limit is {ASSET_BYTES:,} bytes")
        if size > DIRECT_BYTES:
            params["uploadId"] = retries.retrying(lambda: uploading.stage(api, file.path))
        else:
            content = file.path.read_bytes()
        answer = retries.retrying(lambda: api.request("POST", _ROUTE, params=params, content=content))
    except OSError as error:
        return failed(f"Can't be read: {error.strerror}")
    except Refused as error:
        if uploading.fails_every_file(error):
            raise
        return failed(str(error))
    entry = answer.json()
    state = "unchanged" if answer.status_code == HTTPStatus.OK else "created" if entry["version"] == 1 else "replaced"
    return Result(file.external_id, state, None, entry["id"], entry["asset"]["url"], entry["asset"]["mimeType"])
