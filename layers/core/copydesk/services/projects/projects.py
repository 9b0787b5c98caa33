"""Making a project, and finding one with its config."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from copydesk import clock
from copydesk.domain.errors import Conflict, Invalid, NotFound, shorten
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.projects.scopes import PROJECT_NAME
from copydesk.storage import blobs, ids, table
from copydesk.storage.projects.items import ConfigItem, ProjectItem

if TYPE_CHECKING:
    from copydesk.domain.projects.config.rules import Config

STARTER_REVISION = 1
_STARTER_CONFIG = Path(__file__).parent.parent / "starter-config.json"


class Project(NamedTuple):
    name: str
    id: int
    config_revision: int
    config_digest: str
    # Generated document ids start here.
    id_floor: int

    @classmethod
    def of(cls, item: ProjectItem) -> "Project":
        return cls(item.name, item.project_id, item.config_revision, item.config_digest, item.id_floor)

    @property
    def config(self) -> "Config":
        return _config(self.name, self.config_revision, self.config_digest)


def create_project(name: str) -> Project:
    if not PROJECT_NAME.fullmatch(name):
        raise Invalid(
            f"{shorten(name)!r} can't name a project: use up to 63 letters, digits, '-' and '_', "
            "starting with a letter or a digit"
        )
    source = json.loads(_STARTER_CONFIG.read_bytes())
    item = ProjectItem.key(name).new(
        project_id=ids.new_project_id(),
        created_at=clock.now(),
        config_revision=STARTER_REVISION,
        config_digest=config_digest(source),
        id_floor=0,
    )
    if not table.try_commit(table.put(item, table.ABSENT), put_config(name, STARTER_REVISION, source)):
        raise Conflict(f'Project "{name}" already exists')
    return Project.of(item)


def get_project(name: str) -> Project:
    item = table.get(ProjectItem.key(name)) if PROJECT_NAME.fullmatch(name) else None
    if item is None:
        raise NotFound(f'Project "{shorten(name)}" does not exist')
    return Project.of(item)


def config_digest(source: JsonObject) -> str:
    return hashlib.sha256(dump_json(source)).hexdigest()[:32]


def put_config(project: str, revision: int, source: JsonObject) -> table.Write:
    stored = blobs.pack(source, f"bodies/{project}/config")
    return table.put(ConfigItem.key(project, revision).new(created_at=clock.now(), **stored), table.ABSENT)


@lru_cache(maxsize=32)
def _config(project: str, revision: int, _digest: str) -> "Config":
    """Every request reads the digest afresh, so this cache is never stale, even over a restored table."""
    # Here, as the files API never needs a config.
    from copydesk.domain.projects.config.rules import Config

    item = table.get(ConfigItem.key(project, revision))
    if item is None:
        raise LookupError(f"Config {revision} of project {project} is missing")
    return Config(blobs.unpack(item))
