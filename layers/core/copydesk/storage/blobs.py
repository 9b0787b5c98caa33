"""JSON of any size in an item: compressed, and in S3 by hash when it is large."""

import hashlib
import json
import zlib
from typing import Any

from pynamodb.attributes import BinaryAttribute, UnicodeAttribute

from copydesk import settings
from copydesk.domain.json_values import Json
from copydesk.domain.quick_json import quick_json
from copydesk.storage import aws
from copydesk.storage.items import Item

# Above this S3 is far cheaper than write units, and below it a full transaction stays under DynamoDB's 4 MB.
MOST_INLINE_BYTES = 32 * 1024


class BlobItem(Item):
    data = BinaryAttribute(null=True, legacy_encoding=False)
    object_key = UnicodeAttribute(null=True)


def compress(value: Json) -> bytes:
    return zlib.compress(quick_json(value))


def decompress(data: bytes) -> Json:
    return json.loads(zlib.decompress(data))


def pack(value: Json, folder: str) -> dict[str, Any]:
    """The attributes of a `BlobItem` that holds `value`. Any S3 object is there before the item can point to it."""
    data = compress(value)
    return {"data": data} if len(data) <= MOST_INLINE_BYTES else {"object_key": put_object(data, folder)}


def unpack(item: BlobItem) -> Json:
    return decompress(item.data or get_object(item.object_key))


def put_object(data: bytes, folder: str) -> str:
    key = f"{folder}/{hashlib.sha256(data).hexdigest()}"
    aws.s3().put_object(Bucket=settings.current().bucket, Key=key, Body=data)
    return key


def get_object(key: str, span: range | None = None) -> bytes:
    part: Any = {"Range": f"bytes={span.start}-{span.stop - 1}"} if span else {}
    return aws.s3().get_object(Bucket=settings.current().bucket, Key=key, **part)["Body"].read()
