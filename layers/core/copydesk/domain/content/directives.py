"""Checks of what a component's directives hold. Each returns the value to store."""

from copydesk.domain.content.links import check_address, check_link, check_media, media_warnings
from copydesk.domain.content.markup import TagPolicy, clean
from copydesk.domain.content.metadata import check_required, check_value
from copydesk.domain.content.metadata_warnings import metadata_warnings
from copydesk.domain.content.styles import check_styles
from copydesk.domain.content.texts import text_warnings
from copydesk.domain.errors import Invalid, Malformed, shorten, within
from copydesk.domain.json_values import Json, JsonObject, dump_json, expect, expect_keys, without_nulls
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import Directive, MetadataField


def check_directive(directive: Directive, value: Json, config: Config, warnings: list[str] | None = None) -> Json:
    """Adds to `warnings` what was changed, and what is stored although it looks wrong."""
    warnings = [] if warnings is None else warnings
    match directive.type:
        case "editable":
            return _cleaned(expect(value, str), _tag_policy(directive), warnings)
        case "link":
            return check_link(value)
        case "include":
            return _check_include(directive, value, config, warnings)
        case "style":
            return check_styles(value, directive.properties, config) or None
        case "image" | "video":
            media = check_media(value)
            warnings += media_warnings(media)
            return media
        case "html":
            return expect(value, str)
        case "toggle":
            return expect(value, bool)
        case "container":
            raise Invalid('Is a container: its components go in "containers"')
    return value


def _cleaned(value: str, policy: TagPolicy, warnings: list[str]) -> str:
    cleaned = clean(value, policy)
    warnings += cleaned.warnings + text_warnings(value)
    return cleaned.text


def _tag_policy(directive: Directive) -> TagPolicy:
    allowed = [] if directive.plain_text else directive.tag_allowlist
    return TagPolicy(allowed and [tag.lower() for tag in allowed], [tag.lower() for tag in directive.tag_denylist])


def _check_include(directive: Directive, value: Json, config: Config, warnings: list[str]) -> JsonObject:
    include = expect_keys(value, optional=("service", "params", "overrides"))
    with within("service"):
        service = _service(directive, include.get("service"))
    checked: JsonObject = {"service": service} if service else {}
    if "params" in include:
        with within("params"):
            params = expect(include["params"], dict)
        known = config.include_services.get(service or "")
        schema = known.params_schema if known else None
        fields = {field.handle: field for field in schema or ()}
        defaults = _default_params(directive, service)
        checked["params"] = params if schema is None else _check_params(params, defaults, fields, config)
        warnings += metadata_warnings(params, fields, config, "params")
    if "overrides" in include:
        if "params" not in include:
            raise Malformed({"params": "Missing required property: params"})
        with within("overrides"):
            checked["overrides"] = [_check_override(one, warnings) for one in expect(include["overrides"], list)]
    return checked


def _service(directive: Directive, given: Json) -> str | None:
    others = (one.get("service") or one.get("name") if isinstance(one, dict) else one for one in directive.services)
    offered = [service for service in (directive.service, *others) if isinstance(service, str)]
    if given is None:
        return offered[0] if offered else None
    service = expect(given, str)
    if offered and service not in offered:
        raise Invalid(f'"{shorten(service)}" is not this directive\'s service. It takes: {", ".join(offered)}')
    return service


def _default_params(directive: Directive, service: str | None) -> JsonObject:
    offers = (one for one in directive.services if isinstance(one, dict))
    own = next((one.get("defaultParams") for one in offers if service in (one.get("service"), one.get("name"))), None)
    return next((defaults for defaults in (own, directive.default_params) if isinstance(defaults, dict)), {})


def _check_params(
    params: JsonObject, defaults: JsonObject, fields: dict[str, MetadataField], config: Config
) -> JsonObject:
    """The defaults stay in the config, so that a change to them reaches every document."""
    checked, causes = {}, {}
    for name, value in without_nulls(params).items():
        try:
            with within(name):
                if name not in fields:
                    raise Invalid("Additional properties not allowed")
                checked[name] = check_value(fields[name], value, config)
        except Malformed as error:
            causes.update(error.causes)
    try:
        check_required(defaults | without_nulls(params), fields)
    except Malformed as error:
        causes.update(error.causes)
    if causes:
        first_causes = dict(list(causes.items())[:20])
        raise Invalid(f"Include validation failed: {dump_json(first_causes).decode()}")
    return checked


def _check_override(value: Json, warnings: list[str]) -> JsonObject:
    """An override stands in for the directives of a component that isn't known here, so any of them may be markup."""
    override = expect(value, dict)
    if override.get("content") is None:
        return override
    content = {}
    for name, held in expect(override["content"], dict).items():
        if isinstance(held, dict) and isinstance(held.get("href"), str):
            with within("content", name, "href"):
                check_address(held["href"])
        content[name] = _cleaned(held, TagPolicy(), warnings) if isinstance(held, str) else held
    return {**override, "content": content}
