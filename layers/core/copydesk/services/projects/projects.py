"""Making a project, and finding one with its config."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from copydesk.domain.errors import Conflict, Invalid, NotFound, shorten
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.media.addresses import Library
from copydesk.domain.projects.scopes import PROJECT_NAME
from copydesk.storage import transactions
from copydesk.storage.projects import project_items
from copydesk.storage.projects.items import ProjectItem

if TYPE_CHECKING:
    from copydesk.domain.projects.config.rules import Config

STARTER_REVISION = 1
_STARTER_CONFIG = Path(__file__).parents[2] / "starter-config.json"


class Project(NamedTuple):
    name: str
    id: int
    config_revision: int
    config_digest: str
    # Generated document ids start here.
    id_floor: int
    library: Library

    @classmethod
    def of(cls, item: ProjectItem) -> "Project":
        library = Library.of(item.name, item.created_at)
        return cls(item.name, item.project_id, item.config_revision, item.config_digest, item.id_floor, library)

    @property
    def config(self) -> "Config":
        return _config(self.name, self.config_revision, self.config_digest)


def create_project(name: str, *, with_file_types: bool = True) -> Project:
    if not PROJECT_NAME.fullmatch(name):
        raise Invalid(
            f"{shorten(name)!r} can't name a project: use up to 63 letters, digits, '-' and '_', "
            "starting with a letter or a digit"
        )
    source = json.loads(_STARTER_CONFIG.read_bytes())
    item = project_items.new(name, STARTER_REVISION, config_digest(source))
    writes = [project_items.create(item), project_items.put_config(name, STARTER_REVISION, source)]
    if not with_file_types:
        # Here, as every function imports this module, and few need file types.
        from copydesk.storage.files import types

        writes.append(types.start_without_any(name))
    if not transactions.try_commit(*writes):
        raise Conflict(f'Project "{name}" already exists')
    return Project.of(item)


def get_project(name: str) -> Project:
    item = project_items.get(name) if PROJECT_NAME.fullmatch(name) else None
    if item is None:
        raise NotFound(f'Project "{shorten(name)}" does not exist')
    return Project.of(item)


def config_digest(source: JsonObject) -> str:
    return hashlib.sha256(dump_json(source)).hexdigest()[:32]


@lru_cache(maxsize=32)
def _config(project: str, revision: int, _digest: str) -> "Config":
    """Every request reads the digest afresh, so this cache is never stale, even over a restored table."""
    # Here, as the files API never needs a config.
    from copydesk.domain.projects.config.rules import Config

    return Config(project_items.get_config(project, revision))
