"""Reading and writing projects and their configs."""

from collections.abc import Iterator
from itertools import islice

from copydesk import clock
from copydesk.domain.json_values import JsonObject
from copydesk.storage import blobs, ids, table
from copydesk.storage.projects.items import ConfigItem, ProjectItem
from copydesk.storage.transactions import Write


def get(name: str) -> ProjectItem | None:
    return table.get(ProjectItem.key(name))


def new(name: str, config_revision: int, config_digest: str) -> ProjectItem:
    """A project with a fresh id, not yet stored."""
    return ProjectItem.key(name).new(
        project_id=ids.new_project_id(),
        created_at=clock.now(),
        config_revision=config_revision,
        config_digest=config_digest,
        id_floor=0,
    )


def create(project: ProjectItem) -> Write:
    """Fails if a project has this name already."""
    return table.put(project, table.ABSENT)


def switch_config(name: str, *, before: int, after: int, digest: str, id_floor: int) -> Write:
    """Makes revision `after` the project's config. Fails unless that is still revision `before`."""
    actions = [
        ProjectItem.config_revision.set(after),
        ProjectItem.config_digest.set(digest),
        ProjectItem.id_floor.set(id_floor),
    ]
    return table.update(ProjectItem.key(name), actions, ProjectItem.config_revision == before)


def put_config(project: str, revision: int, source: JsonObject) -> Write:
    stored = blobs.pack(source, f"bodies/{project}/config")
    return table.put(ConfigItem.key(project, revision).new(created_at=clock.now(), **stored), table.ABSENT)


def get_config(project: str, revision: int) -> JsonObject:
    item = table.get(ConfigItem.key(project, revision))
    if item is None:
        raise LookupError(f"Config {revision} of project {project} is missing")
    source: JsonObject = blobs.unpack(item)
    return source


def newest_configs(project: str, newest: int, limit: int) -> Iterator[tuple[int, JsonObject]]:
    """Up to `limit` configs with their revisions, from revision `newest` backwards."""
    last = ConfigItem.key(project, newest)
    items = table.query(
        ConfigItem, (ConfigItem.pk == last.pk) & (ConfigItem.sk <= last.sk), reverse=True, page_size=limit
    )
    return ((int(item.sk), blobs.unpack(item)) for item in islice(items, limit))
