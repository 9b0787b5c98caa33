"""Bringing a backup into a stack that has no project of its name."""

import os
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import IO, Any, NamedTuple

from copydesk.domain.errors import Conflict, Invalid
from copydesk.parallel import map_in_order
from copydesk.services.backups.progress import Progress, silent
from copydesk.services.projects.projects import STARTER_REVISION
from copydesk.storage import ids, transactions
from copydesk.storage.backups import archive, raw_items, restores, stored_objects
from copydesk.storage.backups.archive import Manifest
from copydesk.storage.backups.stored_objects import OpenObject
from copydesk.storage.files import objects
from copydesk.storage.projects import project_items
from copydesk.storage.projects.items import ProjectItem


class Summary(NamedTuple):
    project: str
    created_at: str
    items: int
    objects: int


class _Contents(NamedTuple):
    manifest: Manifest
    project: ProjectItem
    items: int
    objects: int


def restore(file: IO[bytes], *, replace_empty: bool = False, progress: Progress = silent) -> Summary:
    """Every write can be repeated, so after an interruption this is simply run again."""
    manifest, project, items, object_count = _verify(file, progress)
    _claim_name(manifest, replace_empty)
    ids.skip_past_project(project.project_id)
    project.id_floor = ids.floor_above(project.id_floor, manifest.last_document_number)
    with progress("Restoring", items + object_count) as show:
        done = 0
        for count in _write_all(file):
            done += count
            show(done)
    # A failed condition means that a second run of this restore has finished it.
    transactions.try_commit(restores.finish(project, manifest.id))
    return Summary(manifest.project, manifest.created_at, items, object_count)


def _verify(file: IO[bytes], progress: Progress) -> _Contents:
    manifest, project, items, object_count = None, None, 0, 0
    with progress("Checking the file (KB)", file.seek(0, os.SEEK_END) // 1024) as show:
        for part in archive.verify(file):
            if isinstance(part, Manifest):
                manifest = part
            elif isinstance(part, OpenObject):
                object_count += 1
            else:
                items += 1
                project = project or restores.project_in(part)
            show(file.tell() // 1024)
    if manifest is None or project is None:
        raise Invalid("The file is damaged: it holds no project")
    return _Contents(manifest, project, items, object_count)


def _claim_name(manifest: Manifest, replace_empty: bool) -> None:
    name = manifest.project
    existing = project_items.get(name)
    if existing and not replace_empty:
        raise Conflict(
            f'Project "{name}" already exists in this stack. Restore into another stack or, '
            "if that project has never been used, add --replace-empty"
        )
    if existing and not (existing.config_revision == STARTER_REVISION and restores.has_only_tokens_and_config(name)):
        raise Conflict(f'Project "{name}" already exists in this stack and is in use. Restore into another stack')
    if not transactions.try_commit(restores.begin(name, manifest.id, in_place_of=existing)):
        raise Conflict(
            f'Another backup of "{name}" is partly restored in this stack. Finish that restore with its file'
        )


def _write_all(file: IO[bytes]) -> Iterator[int]:
    """Yields how many objects or items each write held.

    One step ends before the next begins: the objects, the items, and then the items that wake the scheduler, which
    must find all that they need.
    """
    for step, parts in groupby(archive.read(file), _step_of):
        if step == "objects":
            yield from map_in_order(_write_object, _small_objects(parts))
        elif step != "manifest":
            yield from map_in_order(_write_items, _batches(parts))
    yield 1


def _step_of(part: Any) -> str:
    if isinstance(part, Manifest | OpenObject):
        return "manifest" if isinstance(part, Manifest) else "objects"
    return "due items" if restores.wakes_scheduler(part) else "items"


def _small_objects(parts: Iterable[Any]) -> Iterator[OpenObject | None]:
    """Those can be written side by side. A large one is streamed from the file here and now, and leaves a None."""
    for one in parts:
        if one.size <= stored_objects.SMALL_BYTES:
            yield one.in_memory()
        else:
            _write_object(one)
            yield None


def _write_object(one: OpenObject | None) -> int:
    if one:
        objects.write(one.key, one.stream, one.size)
    return 1


def _batches(parts: Iterable[Any]) -> Iterator[list[Any]]:
    """Without the project's own item, which is written last."""
    raws = (raw for raw in parts if not restores.project_in(raw))
    while batch := list(islice(raws, raw_items.MOST_WRITES)):
        yield batch


def _write_items(batch: list[Any]) -> int:
    restores.write(batch)
    return len(batch)
