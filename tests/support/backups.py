"""Backing up and restoring the worlds of in-process tests."""

import io

from copydesk import settings
from copydesk.services.backups import backing_up, checking, restoring
from copydesk.storage import aws
from copydesk.storage.backups import left_out
from support.in_process import Client, World


def back_up(project):
    settings.use(project.world.settings)
    file = io.BytesIO()
    summary = backing_up.back_up(project.name, file)
    assert summary.problems == []
    return file.getvalue()


def restore(backup, project, world=None, **options):
    """Into `world`, or a new one. Returns a client with the token that `project` had."""
    world = world or World(project.world.settings.aws_endpoint)
    settings.use(world.settings)
    restoring.restore(io.BytesIO(backup), **options)
    return Client(world, project.name, project.token)


def problems(project, **options):
    return [finding.problem for finding in checking.check(project.name, **options) if not finding.repaired]


def kept_items(project):
    settings.use(project.world.settings)
    return {
        key: {name: value for name, value in item.items() if not _means_nothing(name, value)}
        for key, item in project.world.items().items()
        if key[0].startswith(f"{project.name}#") and item["kind"]["S"] not in left_out.KINDS
    }


def _means_nothing(name, value):
    """What a restore or a repair sets, or a tally of no files."""
    return name in {"restored", "id_floor", "written_with"} or (name.startswith("type_") and value == {"N": "0"})


def kept_objects(world):
    """Each one's bytes and all else that it was stored with."""
    settings.use(world.settings)
    found = {}
    for listed in aws.s3().list_objects_v2(Bucket=world.settings.bucket).get("Contents", []):
        if listed["Key"].split("/")[0] not in left_out.PREFIXES:
            stored = aws.s3().get_object(Bucket=world.settings.bucket, Key=listed["Key"])
            found[listed["Key"]] = (stored["Body"].read(), stored["ContentType"], stored["Metadata"])
    return found
