"""Files' bytes in S3."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, cast

from botocore.exceptions import ClientError
from botocore.response import StreamingBody

from copydesk import settings
from copydesk.domain.errors import Conflict
from copydesk.storage import aws

_GONE = {"404", "NoSuchKey", "NoSuchVersion"}
_PART_BYTES = 8 * 1024 * 1024
# Also how many wait in memory.
_PARTS_AT_ONCE = 4


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class ObjectChanged(Conflict):
    def __init__(self) -> None:
        super().__init__("The uploaded object was replaced or removed while it was being imported")


@dataclass(frozen=True)
class S3Object:
    """One state of an object. Reading it fails rather than give other bytes."""

    bucket: str
    key: str
    etag: str
    version_id: str | None = None

    @contextmanager
    def open(self) -> Iterator[tuple[Readable, int]]:
        """Its bytes, and how many they are."""
        pin: Any = {"VersionId": self.version_id} if self.version_id else {}
        # A notification leaves out the ETag's quotes.
        etag = '"' + self.etag.strip('"') + '"'
        try:
            response = aws.s3().get_object(Bucket=self.bucket, Key=self.key, IfMatch=etag, **pin)
        except ClientError as error:
            if aws.error_code(error) in _GONE | {"PreconditionFailed"}:
                raise ObjectChanged from None
            raise
        with closing(response["Body"]) as body:
            yield body, response["ContentLength"]


def current(key: str) -> S3Object | None:
    bucket = settings.current().bucket
    try:
        head = aws.s3().head_object(Bucket=bucket, Key=key)
    except ClientError as error:
        if aws.error_code(error) in _GONE:
            return None
        raise
    return S3Object(bucket, key, head["ETag"], head.get("VersionId"))


def open_stream(key: str, span: range | None = None) -> StreamingBody | None:
    """The object's bytes, or those in `span`. None if there is no such object."""
    part: Any = {"Range": f"bytes={span.start}-{span.stop - 1}"} if span else {}
    try:
        return aws.s3().get_object(Bucket=settings.current().bucket, Key=key, **part)["Body"]
    except ClientError as error:
        if aws.error_code(error) in _GONE:
            return None
        raise


def read(key: str, span: range | None = None) -> bytes | None:
    body = open_stream(key, span)
    return None if body is None else body.read()


def write(key: str, stream: Readable, size: int) -> None:
    """The stream is read to its end before the object appears, so an error from it leaves no object."""
    bucket = settings.current().bucket
    if size < _PART_BYTES:
        aws.s3().put_object(Bucket=bucket, Key=key, Body=b"".join(iter(lambda: stream.read(_PART_BYTES), b"")))
        return
    from boto3.s3.transfer import TransferConfig, create_transfer_manager

    config = TransferConfig(
        multipart_threshold=_PART_BYTES,
        multipart_chunksize=_PART_BYTES,
        max_concurrency=_PARTS_AT_ONCE,
        preferred_transfer_client="classic",
    )
    config.max_in_memory_upload_chunks = _PARTS_AT_ONCE
    with create_transfer_manager(aws.s3(), config) as manager:
        manager.upload(cast("Any", stream), bucket, key).result()


def delete(key: str) -> None:
    aws.s3().delete_object(Bucket=settings.current().bucket, Key=key)


def first_keys(prefix: str, most: int) -> list[str]:
    listing = aws.s3().list_objects_v2(Bucket=settings.current().bucket, Prefix=prefix, MaxKeys=most)
    return [one["Key"] for one in listing.get("Contents", [])]


def upload_key(project: str, upload_id: str) -> str:
    return f"uploads/{project}/{upload_id}"


def upload_url(key: str, seconds: int) -> str:
    return aws.s3().generate_presigned_url("put_object", {"Bucket": settings.current().bucket, "Key": key}, seconds)


def download_url(key: str, content_type: str, disposition: str, seconds: int) -> str:
    parameters = {
        "Bucket": settings.current().bucket,
        "Key": key,
        "ResponseContentType": content_type,
        "ResponseContentDisposition": disposition,
    }
    return aws.s3().generate_presigned_url("get_object", parameters, seconds)
