"""Assets' bytes in S3: each original once for a project, and the scaled copies, which can be made again."""

from contextlib import closing
from typing import IO, NamedTuple

from botocore.exceptions import ClientError

from copydesk import clock, settings
from copydesk.storage import aws


class Stored(NamedTuple):
    # None if the object is larger than its reader wanted.
    data: bytes | None


def original_key(project: str, sha: str) -> str:
    return f"media/{project}/{sha}"


def rendition_key(project: str, sha: str, name: str) -> str:
    return f"renditions/{project}/{sha}/{name}"


def put_original(project: str, sha: str, file: IO[bytes]) -> None:
    put_once(original_key(project, sha), file)


def put_once(key: str, file: IO[bytes]) -> None:
    """Does nothing if the object is there. The bucket keeps versions, so a plain put would store the bytes again."""
    tries = clock.Tries("store this file")
    while tries.another():
        file.seek(0)
        try:
            aws.s3().put_object(Bucket=settings.current().bucket, Key=key, Body=file, IfNoneMatch="*")
        except ClientError as error:
            if aws.error_code(error) == "ConditionalRequestConflict":
                continue
            if aws.error_code(error) != "PreconditionFailed":
                raise
        return


def read(key: str, most_bytes: int) -> Stored | None:
    """None if there is no such object."""
    try:
        response = aws.s3().get_object(Bucket=settings.current().bucket, Key=key)
    except ClientError as error:
        if aws.error_code(error) == "NoSuchKey":
            return None
        raise
    with closing(response["Body"]) as body:
        return Stored(body.read() if response["ContentLength"] <= most_bytes else None)


def download_url(key: str, content_type: str, disposition: str, seconds: int) -> str:
    parameters = {
        "Bucket": settings.current().bucket,
        "Key": key,
        "ResponseContentType": content_type,
        "ResponseContentDisposition": disposition,
        # Without this, a cache would choose how long to keep it.
        "ResponseCacheControl": "no-cache",
    }
    return aws.s3().generate_presigned_url("get_object", parameters, seconds)
