"""A config's components and design settings, in the shape that Livingdocs' renderers load."""

import json

from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.domain.projects.config.secret_texts import without_logins
from copydesk.domain.projects.config.secrets import without_secrets

# The renderer of the Node SDK refuses a component with any other key.
_COMPONENT_KEYS = (
    *("name", "label", "description", "iconUrl", "directives"),
    *("properties", "allowedParents", "excludeFromTextCount"),
)
_PASSED_ON = ("label", "author", "description", "prefilledComponents")


def design_name(source: JsonObject, project_id: int) -> tuple[str, str]:
    """The design's name and version."""
    settings = source.get("designSettings") or {}
    return settings.get("name") or f"p:{project_id}:{project_id}", settings.get("version") or "1.0.0"


def design_of(source: JsonObject, project_id: int) -> JsonObject:
    """Any reader may have it, so it holds none of the config's secrets."""
    given = source.get("designSettings") or {}
    settings = without_nulls(without_secrets(given))
    name, version = design_name(source, project_id)
    assets = json.loads(without_logins(json.dumps(given.get("assets"))))
    return {
        "name": name,
        "version": version,
        **{key: settings[key] for key in _PASSED_ON if key in settings},
        "assets": {"css": [], "js": []} | (without_nulls(assets) if isinstance(assets, dict) else {}),
        "defaultComponents": settings.get("defaultComponents", {}),
        "groups": settings.get("componentGroups", []),
        "componentProperties": _by_name(settings.get("componentProperties")),
        "imageRatios": _by_name(settings.get("imageRatios")),
        "metadata": settings.get("fieldExtractor", []),
        "components": [_component(without_nulls(one)) for one in source.get("components") or []],
    }


def _component(source: JsonObject) -> JsonObject:
    shown = without_secrets({key: source[key] for key in _COMPONENT_KEYS if key in source})
    html = without_logins(source.get("html") or "<div></div>")
    return {**shown, "html": html, "directives": _by_name(shown.get("directives"))}


def _by_name(value: Json) -> JsonObject:
    """Older configs hold these in an object already."""
    if not isinstance(value, list):
        return value if isinstance(value, dict) else {}
    return {str(one["name"]): without_nulls(one) for one in value if isinstance(one, dict) and "name" in one}
