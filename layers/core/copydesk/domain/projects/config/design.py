"""A config's components and design settings, in the shape that Livingdocs' renderers load."""

from copydesk.domain.json_values import Json, JsonObject, without_nulls

# The renderer of the Node SDK refuses a component with any other key.
_COMPONENT_KEYS = (
    *("name", "label", "description", "iconUrl", "html"),
    *("properties", "allowedParents", "excludeFromTextCount"),
)
_PASSED_ON = ("label", "author", "description", "prefilledComponents")


def design_name(source: JsonObject, project_id: int) -> tuple[str, str]:
    """The design's name and version."""
    settings = source.get("designSettings") or {}
    return settings.get("name") or f"p:{project_id}:{project_id}", settings.get("version") or "1.0.0"


def design_of(source: JsonObject, project_id: int) -> JsonObject:
    settings = without_nulls(source.get("designSettings") or {})
    name, version = design_name(source, project_id)
    assets = settings.get("assets")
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
    component = {key: source[key] for key in _COMPONENT_KEYS if key in source}
    return component | {"html": source.get("html") or "<div></div>", "directives": _by_name(source.get("directives"))}


def _by_name(value: Json) -> JsonObject:
    """Older configs hold these in an object already."""
    if not isinstance(value, list):
        return value if isinstance(value, dict) else {}
    return {str(one["name"]): without_nulls(one) for one in value if isinstance(one, dict) and "name" in one}
