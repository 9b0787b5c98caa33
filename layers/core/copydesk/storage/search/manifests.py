"""A project's manifest: the one object that says which files make up its index. Replacing it commits a change."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

from botocore.exceptions import ClientError

from copydesk import settings
from copydesk.domain.errors import Busy
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.search.keys import SearchKey, ValueType
from copydesk.domain.search.layouts import Layout
from copydesk.storage import aws

# Raise this when a release can't read the last one's manifests or segments. Each index is then built anew.
_FORMAT = 2


@dataclass(frozen=True)
class Part:
    """One object, which holds some of Tantivy's files end to end. It never changes."""

    name: str
    # Each file's name and size, in order.
    files: dict[str, int]

    @property
    def size(self) -> int:
        return sum(self.files.values())


@dataclass(frozen=True)
class Segment:
    """Some entries, which Tantivy wrote together."""

    # As Tantivy lists it.
    meta: JsonObject
    contents: Part
    # Which of the entries were deleted since.
    deletions: Part | None = None

    @classmethod
    def parse(cls, stored: JsonObject) -> Self:
        return cls(stored["meta"], Part(**stored["contents"]), stored["deletions"] and Part(**stored["deletions"]))

    @property
    def entries(self) -> int:
        return int(self.meta["max_doc"] - (self.meta["deletes"] or {}).get("num_deleted_docs", 0))

    @property
    def parts(self) -> list[Part]:
        return [self.contents, self.deletions] if self.deletions else [self.contents]


@dataclass(frozen=True)
class Index:
    layout: Layout
    started_at: Instant
    segments: tuple[Segment, ...] = ()
    # While it is being built: how far the listing of the project has been read.
    position: str = ""

    @classmethod
    def parse(cls, stored: JsonObject) -> Self:
        keys, languages, digest = stored["layout"]
        parsed_keys = tuple(SearchKey(name, ValueType(value_type), is_list) for name, value_type, is_list in keys)
        segments = tuple(map(Segment.parse, stored["segments"]))
        return cls(Layout(parsed_keys, tuple(languages), digest), stored["started_at"], segments, stored["position"])

    @property
    def parts(self) -> list[Part]:
        return [part for segment in self.segments for part in segment.parts]

    @property
    def entries(self) -> int:
        return sum(segment.entries for segment in self.segments)


@dataclass(frozen=True)
class Manifest:
    project: str
    # Counts the commits.
    sequence: int = 0
    serving: Index | None = None
    # Takes the other's place when it is complete.
    building: Index | None = None
    # Of the stored object that this was read from.
    etag: str | None = None

    @property
    def parts(self) -> list[Part]:
        return [part for index in (self.serving, self.building) if index for part in index.parts]


def read(project: str, known: Manifest | None = None) -> Manifest:
    """`known` is returned if it is still current."""
    unless: Any = {"IfNoneMatch": known.etag} if known and known.etag else {}
    try:
        response = aws.s3().get_object(**_place(project), **unless)
    except ClientError as error:
        if known and aws.error_code(error) in {"304", "NotModified"}:
            return known
        if aws.error_code(error) == "NoSuchKey":
            return Manifest(project)
        raise
    stored = json.loads(response["Body"].read())
    # A table restored from a backup has another name, and sent none of its items down the stream.
    if (stored["format"], stored["table"]) != (_FORMAT, settings.current().table):
        return Manifest(project, stored["sequence"], etag=response["ETag"])
    serving, building = (stored[name] and Index.parse(stored[name]) for name in ("serving", "building"))
    return Manifest(project, stored["sequence"], serving, building, response["ETag"])


def replace(before: Manifest, serving: Index | None, building: Index | None) -> Manifest:
    """Raises `Busy` if someone else has replaced it since it was read."""
    project, sequence = before.project, before.sequence + 1
    stored = {"format": _FORMAT, "table": settings.current().table, "sequence": sequence}
    stored |= {"serving": serving and asdict(serving), "building": building and asdict(building)}
    as_read: Any = {"IfMatch": before.etag} if before.etag else {"IfNoneMatch": "*"}
    try:
        etag = aws.s3().put_object(**_place(project), Body=dump_json(stored), **as_read)["ETag"]
    except ClientError as error:
        if aws.error_code(error) not in {"PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey"}:
            raise
        # If the first answer was lost, the SDK's second try is refused because of the first.
        current = read(project)
        if (current.sequence, current.serving, current.building) != (sequence, serving, building):
            raise Busy("Another writer has changed the search index") from None
        return current
    return Manifest(project, sequence, serving, building, etag)


def _place(project: str) -> dict[str, Any]:
    return {"Bucket": settings.current().index_bucket, "Key": f"manifests/{project}/manifest.json"}
