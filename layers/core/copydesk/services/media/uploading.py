"""Adding a file to the media library from a request's body, or from a two-step upload."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from copydesk import clock
from copydesk.domain.errors import Conflict, Invalid, UnsupportedMedia, within
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.requests import UploadQuery
from copydesk.domain.media.types import media_types
from copydesk.services.files import uploads
from copydesk.services.media import adding
from copydesk.services.media.received import Received, copy_limited, too_large
from copydesk.services.projects.tokens import Caller
from copydesk.storage import transactions
from copydesk.storage.media import assets, entries
from copydesk.storage.transactions import Write


def upload(caller: Caller, query: UploadQuery, body: bytes, content_type: str) -> tuple[MediaEntry, bool]:
    """The entry, and whether anything changed: not if its external id has these bytes already."""
    if content_type == "multipart/form-data":
        raise UnsupportedMedia("A form is not supported: send the file's bytes as the body, as curl --data-binary does")
    project = caller.project
    with within("mediaType"):
        kind = media_types(project.config).named(query.media_type).type if query.media_type else None
    existing = _existing(project.name, query)
    kind = kind or (existing.asset.kind if existing else None)
    with _file(project.name, query, body, kind) as file:
        # With an upload's id, the request's Content-Type is not the file's.
        received = Received.of(file, kind, query.file_name, "" if query.upload_id else content_type)
        tries = clock.Tries("store this file")
        while tries.another():
            if tries.is_retry:
                existing = _existing(project.name, query)
            if existing:
                _check_same_type(existing, received, query)
                if existing.asset.sha == received.sha:
                    return existing, False
            entry, writes = _replacing(caller, existing, received) if existing else _new(caller, query, received)
            if transactions.try_commit(*writes):
                return entry, True


def _existing(project: str, query: UploadQuery) -> MediaEntry | None:
    if not query.system_name or not query.external_id:
        return None
    return entries.by_external_ids(project, query.system_name, [query.external_id]).get(query.external_id)


@contextmanager
def _file(project: str, query: UploadQuery, body: bytes, kind: Kind | None) -> Iterator[IO[bytes]]:
    if query.upload_id is None:
        yield io.BytesIO(body)
        return
    if body:
        raise Invalid("The request has both a body and an uploadId: send one of them")
    kind = kind or Kind.FILE
    with tempfile.TemporaryFile() as file:
        with uploads.source(project, query.upload_id).open() as (stream, size):
            if size > kind.most_bytes:
                raise too_large(kind)
            copy_limited(stream, file, kind)
        yield file


def _check_same_type(existing: MediaEntry, received: Received, query: UploadQuery) -> None:
    if query.media_type not in {None, "", existing.media_type} or received.format.kind is not existing.asset.kind:
        raise Conflict(
            f'The entry with this external id has the media type "{existing.media_type}", which can\'t change'
        )


def _new(caller: Caller, query: UploadQuery, received: Received) -> tuple[MediaEntry, list[Write]]:
    kind = received.format.kind
    entry = adding.new_entry(
        caller.project,
        received,
        media_types(caller.project.config).named(query.media_type or kind.noun, kind),
        caller.actor,
        system_name=query.system_name,
        external_id=query.external_id,
        metadata={},
        warnings=[],
    )
    return entry, adding.store(entry, received)


def _replacing(caller: Caller, existing: MediaEntry, received: Received) -> tuple[MediaEntry, list[Write]]:
    asset = received.asset(caller.project.library, existing.id, received.measure())
    entry = existing.with_asset(asset).next_version(caller.actor, clock.now())
    received.store(entry.project)
    return entry, [entries.put(entry), assets.create(asset)]
