"""A project's design as it is now, and in the versions that its earlier configs had."""

from functools import lru_cache

from copydesk.domain.errors import NotFound, shorten
from copydesk.domain.json_values import JsonObject
from copydesk.domain.projects.config.design import design_name, design_of
from copydesk.services.projects.projects import Project
from copydesk.storage.projects import project_items

# How far back the versions of a design are looked for.
_MOST_CONFIGS = 100


def design(project: Project, name: str | None = None, version: str | None = None) -> JsonObject:
    """The newest design with that name and version. Either may be left out."""
    if name is None and version is None:
        return design_of(project.config.source, project.id)
    for (its_name, its_version), revision in _revisions(project).items():
        if name in {None, its_name} and version in {None, its_version}:
            return design_of(project_items.get_config(project.name, revision), project.id)
    raise NotFound(f'The project has no design "{shorten("@".join(filter(None, (name, version))))}"')


def versions(project: Project, name: str) -> list[str]:
    """Oldest first."""
    found = [version for its_name, version in reversed(_revisions(project)) if its_name == name]
    if not found:
        raise NotFound(f'The project has no design "{shorten(name)}"')
    return found


@lru_cache(maxsize=32)
def _revisions(project: Project) -> dict[tuple[str, str], int]:
    """The last config revision of each design's name and version, newest first. A new config makes a new `project`."""
    found: dict[tuple[str, str], int] = {}
    for revision, source in project_items.newest_configs(project.name, project.config_revision, _MOST_CONFIGS):
        found.setdefault(design_name(source, project.id), revision)
    return found
