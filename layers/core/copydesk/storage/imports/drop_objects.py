"""Reading a dropped object, which its owner may replace or remove at any moment, and writing its result."""

import io
from typing import Any

from botocore.exceptions import ClientError

from copydesk import settings
from copydesk.domain.errors import Forbidden, NotFound
from copydesk.storage import aws


class Replaced(Exception):
    """The key holds other bytes now, which have a notification of their own."""


def open_object(key: str, etag: str, offset: int = 0) -> Any:
    """The bytes from `offset` on, as a stream, if they are still those that have this ETag."""
    part: Any = {"Range": f"bytes={offset}-"} if offset else {}
    try:
        return aws.s3().get_object(Bucket=settings.current().drop_bucket, Key=key, IfMatch=f'"{etag}"', **part)["Body"]
    except ClientError as error:
        match aws.error_code(error):
            case "InvalidRange":
                return io.BytesIO()
            case "PreconditionFailed":
                raise Replaced from None
            case "NoSuchKey":
                raise NotFound("The object was removed before it had been read to its end") from None
            case "InvalidObjectState" | "AccessDenied" as code:
                cause = "copy it again in the standard storage class, with the bucket's own encryption"
                raise Forbidden(f"S3 refuses to read the object ({code}): {cause}") from None
        raise


def is_current(key: str, etag: str) -> bool:
    try:
        open_object(key, etag).close()
    except (Replaced, NotFound, Forbidden):
        return False
    return True


def put_result(key: str, body: bytes) -> None:
    aws.s3().put_object(Bucket=settings.current().drop_bucket, Key=key, Body=body, ContentType="application/json")
