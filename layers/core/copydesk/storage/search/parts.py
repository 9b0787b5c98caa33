"""The objects that hold segments' files."""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from botocore.exceptions import ClientError

from copydesk import settings
from copydesk.storage import aws
from copydesk.storage.search.manifests import Manifest, Part

_CHUNK_BYTES = 1024 * 1024
_MOST_DELETES = 1000


class PartGone(Exception):
    """The object is not there, or not whole. Usually a newer manifest no longer names it."""


def name_prefix(before: Manifest) -> str:
    """For new parts: the number of the commit that is to add them. `sweep` relies on it."""
    return f"{before.sequence + 1:012}-"


def upload(project: str, part: Part, folder: Path) -> None:
    with tempfile.TemporaryFile(dir=folder) as joined:
        for name in part.files:
            with (folder / part.name / name).open("rb") as file:
                shutil.copyfileobj(file, joined, _CHUNK_BYTES)
        joined.seek(0)
        aws.s3().put_object(Bucket=settings.current().index_bucket, Key=_prefix(project) + part.name, Body=joined)


def download(project: str, part: Part, folder: Path) -> None:
    """The part's own folder appears only once it is whole."""
    try:
        response = aws.s3().get_object(Bucket=settings.current().index_bucket, Key=_prefix(project) + part.name)
    except ClientError as error:
        if aws.error_code(error) == "NoSuchKey":
            raise PartGone from None
        raise
    with closing(response["Body"]) as body, tempfile.TemporaryDirectory(prefix="fetch-", dir=folder.parent) as scratch:
        if response["ContentLength"] != part.size:
            raise PartGone
        files = Path(scratch, part.name)
        files.mkdir()
        for name, left in part.files.items():
            with (files / name).open("wb") as file:
                while left:
                    left -= file.write(body.read(min(left, _CHUNK_BYTES)))  # noqa: PLW2901
        # Reading to the end makes botocore check the checksum.
        body.read()
        files.rename(folder / part.name)


def sweep(manifest: Manifest) -> None:
    """Deletes what was replaced, and what a failed commit left. Parts for a later commit may be another writer's."""
    bucket, prefix = settings.current().index_bucket, _prefix(manifest.project)
    used = {part.name for part in manifest.parts}
    pages = aws.s3().get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
    names = (one["Key"].removeprefix(prefix) for page in pages for one in page.get("Contents", []))
    unused = [prefix + name for name in names if name not in used and name < name_prefix(manifest)]
    for start in range(0, len(unused), _MOST_DELETES):
        some = unused[start : start + _MOST_DELETES]
        aws.s3().delete_objects(Bucket=bucket, Delete={"Objects": [{"Key": key} for key in some], "Quiet": True})


def _prefix(project: str) -> str:
    return f"parts/{project}/"
