"""A project's objects in the store bucket. The bucket is versioned, so a removed one can be read for some weeks."""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

from botocore.exceptions import ClientError

from copydesk import settings
from copydesk.storage import aws
from copydesk.storage.backups import left_out
from copydesk.storage.files.objects import Readable

# Up to this size, objects wait in memory to be copied side by side.
SMALL_BYTES = 1024 * 1024


class OpenObject(NamedTuple):
    key: str
    size: int
    stream: Readable

    def in_memory(self) -> "OpenObject":
        return self._replace(stream=io.BytesIO(b"".join(iter(lambda: self.stream.read(SMALL_BYTES), b""))))


def sizes(project: str) -> Iterator[tuple[str, int]]:
    """The key and size of each."""
    for top in _listing("CommonPrefixes", Delimiter="/"):
        if top["Prefix"].removesuffix("/") not in left_out.PREFIXES:
            yield from ((one["Key"], one["Size"]) for one in _listing("Contents", Prefix=f"{top['Prefix']}{project}/"))


def _listing(part: str, **request: Any) -> Iterator[Any]:
    pages: Any = aws.s3().get_paginator("list_objects_v2").paginate(Bucket=settings.current().bucket, **request)
    return (entry for page in pages for entry in page.get(part, ()))


def last_version(key: str) -> tuple[str, int] | None:
    """The id and size of the object's newest bytes, even if it has been removed since."""
    listing = aws.s3().list_object_versions(Bucket=settings.current().bucket, Prefix=key)
    return next(((one["VersionId"], one["Size"]) for one in listing.get("Versions", ()) if one["Key"] == key), None)


def open_last(key: str) -> OpenObject | None:
    """None if no version of it is left."""
    if current := _open(key):
        return current
    version = last_version(key)
    return _open(key, VersionId=version[0]) if version else None


def _open(key: str, **version: Any) -> OpenObject | None:
    try:
        response = aws.s3().get_object(Bucket=settings.current().bucket, Key=key, **version)
    except ClientError as error:
        if aws.error_code(error) in ("NoSuchKey", "NoSuchVersion"):
            return None
        raise
    return OpenObject(key, response["ContentLength"], response["Body"])
