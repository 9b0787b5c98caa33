"""Values of a design's component properties."""

import re
from collections.abc import Collection

from copydesk.domain.errors import Invalid, shorten, within
from copydesk.domain.json_values import Json, JsonObject, dump_json, expect, same_json, without_nulls
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.projects.config.schema import StyleProperty

# A backslash could spell any of the others.
_ESCAPES_ITS_PROPERTY = re.compile(r"[;{}<\\]|url\s*\(|expression\s*\(|image-set\s*\(", re.IGNORECASE)


def style_property(name: str, offered: Collection[str], config: Config) -> StyleProperty:
    if name not in offered or name not in config.styles:
        raise Invalid(f'Style property "{shorten(name)}" does not exist here. It takes: {", ".join(offered) or "none"}')
    return config.styles[name]


def check_style(style: StyleProperty, value: Json) -> Json:
    """The value to store. For an option, `true` stands for its configured value."""
    if style.type not in {"option", "select"}:
        if _ESCAPES_ITS_PROPERTY.search(expect(value, str)):
            raise Invalid("Must be one CSS value, with no ; { } < \\ or url(")
        return value
    if style.type == "option" and value is True:
        return True if style.value is None else style.value
    configured = [style.value] if style.type == "option" else [option.value for option in style.options]
    choices = [choice for choice in configured if choice is not None]
    if not any(same_json(value, choice) for choice in choices):
        raise Invalid(f"Must be one of {shorten(dump_json(choices).decode())}, or null")
    return value


def check_styles(styles: Json, offered: Collection[str], config: Config) -> JsonObject:
    checked = {}
    for name, value in without_nulls(expect(styles, dict)).items():
        with within(name):
            checked[name] = check_style(style_property(name, offered, config), value)
    return checked
