"""From a drop to its job, its file version, or the reason why there is neither."""

from collections.abc import Callable
from contextlib import suppress

from copydesk import settings, telemetry
from copydesk.domain.documents.document import Actor
from copydesk.domain.errors import Busy, CopydeskError, Invalid
from copydesk.domain.files.types import UnknownType
from copydesk.domain.imports import drop_keys
from copydesk.domain.json_values import JsonObject
from copydesk.services.files.importing import import_object
from copydesk.services.imports.drops import claims, documents, results
from copydesk.services.imports.drops.claims import Drop
from copydesk.services.projects.projects import Project, get_project
from copydesk.storage.files.objects import ObjectChanged, S3Object
from copydesk.storage.imports import drop_objects
from copydesk.storage.imports.jobs import FAILED, SUCCESS


def ingest(drop: Drop, seconds_left: Callable[[], float]) -> None:
    """Safe to repeat, at any point. Raises only what another try may get past."""
    if not drop.key.startswith(drop_keys.INCOMING) or drop_keys.is_folder_marker(drop.key):
        return
    if not claims.claim(drop):
        _stand_down(drop)
        return
    try:
        target = drop_keys.parse(drop.key)
        project = get_project(target.project)
        if isinstance(target, drop_keys.FileKey):
            results.write(drop.result_key, drop.id, {"state": SUCCESS, **_import_file(drop, project, target)})
        else:
            documents.ingest(drop, project.name, target.system_name, seconds_left)
    except drop_objects.Replaced:
        telemetry.logger.info("drop replaced", drop=drop.id)
    except UnknownType as error:
        fail(drop, f"{error}. {error.advice}")
    except Busy:
        raise
    except CopydeskError as error:
        fail(drop, str(error))


def fail(drop: Drop, reason: str) -> None:
    telemetry.logger.warning("drop failed", drop=drop.id)
    results.write(drop.result_key, drop.id, {"state": FAILED, "reason": reason})


def _stand_down(drop: Drop) -> None:
    with suppress(Invalid):
        documents.abandon(drop, drop_keys.parse(drop.key).project)
    # An earlier delivery may have died just after it put its result over the newer drop's.
    results.publish(drop.result_key)


def _import_file(drop: Drop, project: Project, target: drop_keys.FileKey) -> JsonObject:
    source = S3Object(settings.current().drop_bucket, drop.key, drop.etag)
    try:
        return import_object(
            project,
            target.external_id,
            target.type_name,
            source,
            actor=Actor("drop", drop.id),
            once=drop.id,
            filename=target.filename,
        )
    except ObjectChanged:
        # This raises whichever it was: replaced, or removed.
        drop_objects.open_object(drop.key, drop.etag).close()
        raise
