"""Uploads that are too large for a request. The client puts the bytes in S3, then names them in an import.

An upload is only its object, under its project's prefix. The bucket's lifecycle rule removes it after a day.
"""

import re
from uuid import uuid4

from copydesk import clock
from copydesk.domain.errors import NotFound, shorten
from copydesk.domain.instants import plus_seconds
from copydesk.domain.json_values import JsonObject
from copydesk.services.files.payloads import Source
from copydesk.storage.files import objects

_URL_SECONDS = 3600
_UPLOAD_ID = re.compile(r"[0-9a-f-]{36}")


def begin(project: str) -> JsonObject:
    upload_id = str(uuid4())
    return {
        "uploadId": upload_id,
        "url": objects.upload_url(objects.upload_key(project, upload_id), _URL_SECONDS),
        "expiresAt": plus_seconds(clock.now(), _URL_SECONDS),
    }


def source(project: str, upload_id: str) -> Source:
    """The upload as it is now. The address still takes other bytes, but they don't reach this source."""
    uploaded = objects.current(objects.upload_key(project, upload_id)) if _UPLOAD_ID.fullmatch(upload_id) else None
    if uploaded is None:
        raise NotFound(f"No upload with id: {shorten(upload_id)}. It has expired, or no file was sent to its url")
    return Source(uploaded.open)
