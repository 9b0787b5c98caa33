"""Reading and publishing a project's config."""

from itertools import islice

from copydesk import clock
from copydesk.domain import limits
from copydesk.domain.errors import Malformed, TooLarge
from copydesk.domain.json_values import JsonObject, dump_json, with_key
from copydesk.domain.projects.config import changes
from copydesk.domain.projects.config.patches import patches as patches_between
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.secrets import without_secrets
from copydesk.domain.projects.config.warnings import warnings
from copydesk.domain.shapes import Shape
from copydesk.services.projects.projects import STARTER_REVISION, Project, config_digest, get_project
from copydesk.storage import transactions
from copydesk.storage.projects import project_items

_BASE_REVISION = "$baseRevision"
_MOST_PROBLEMS = 100


class ConfigRequest(Shape):
    plan: bool = False
    channel_config: JsonObject


def read(project: Project, *, with_secrets: bool) -> JsonObject:
    source = project.config.source
    return {_BASE_REVISION: project.config_revision, **(source if with_secrets else without_secrets(source))}


def publish(project: Project, request: ConfigRequest) -> JsonObject:
    source = with_key(request.channel_config, _BASE_REVISION, None)
    if len(dump_json(source)) > limits.CONFIG_BYTES:
        raise TooLarge(f"A config can have {limits.CONFIG_BYTES} bytes at most")
    try:
        config = Config(source)
    except Malformed as error:
        return {"ok": False, "plan": request.plan, "schemaErrors": changes.schema_errors(error)}

    faults = list(islice(changes.violations(config), _MOST_PROBLEMS))
    # The warnings need the config's templates to be readable.
    doubts = [] if faults else list(islice(warnings(config), _MOST_PROBLEMS))
    result: JsonObject = {"plan": request.plan} | ({"warnings": doubts} if doubts else {})
    tries = clock.Tries("publish the config")
    while tries.another():
        violations = [*_staleness(project, request.channel_config), *faults]
        if violations:
            return {"ok": False, **result, "violations": violations}
        patches = patches_between(project.config.source, source)
        revision = project.config_revision + (1 if patches and not request.plan else 0)
        if revision == project.config_revision or _store(project, revision, config):
            break
        project = get_project(project.name)
    return {"ok": True, **result, "revisionNumber": revision, "patches": patches}


def _staleness(project: Project, given: JsonObject) -> list[JsonObject]:
    base, current = given.get(_BASE_REVISION), project.config_revision
    # A config exported from elsewhere brings that system's revision along.
    if base in (None, current) or current == STARTER_REVISION:
        return []
    advice = "get the config again, and repeat your changes there"
    return [changes.problem(f"/{_BASE_REVISION}", f"The config is now at revision {current}: {advice}")]


def _store(project: Project, revision: int, config: Config) -> bool:
    switch = project_items.switch_config(
        project.name,
        before=project.config_revision,
        after=revision,
        digest=config_digest(config.source),
        id_floor=max(project.id_floor, config.settings.allow_custom_ids_below),
    )
    return transactions.try_commit(switch, project_items.put_config(project.name, revision, config.source))
