"""The attributes that links, images, includes and styles give to their elements. Each value is escaped."""

import re
from collections.abc import Callable
from contextlib import suppress
from html import escape
from urllib.parse import quote

from copydesk.domain.content.links import check_media
from copydesk.domain.content.markup import runs_script
from copydesk.domain.content.styles import check_style
from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk.domain.projects.config.rules import Config

# Quotes, brackets, spaces and backslashes are not among them.
_SAFE_IN_CSS_ADDRESS = "/:?#[]@!$&*+,;=%"


def for_link(value: Json, address_of: Callable[[str], str | None]) -> dict[str, str]:
    link = _object(value, "href")
    reference = link.get("reference") if link.get("$ref", "document") == "document" else None
    address = address_of(str(reference.get("id"))) if isinstance(reference, dict) else None
    href = address + fragment_of(_text(link, "href")) if address else _text(link, "href")
    return _escaped(href=href, target=_text(link, "target")) if href and not runs_script(href) else {}


def fragment_of(address: str) -> str:
    """A link to a place in a document keeps that place when it gets the document's path."""
    return "".join(re.findall(r"(?<!&)#.+", address))


def for_media(value: Json, tag: str) -> dict[str, str]:
    """Nothing, if there is no image or video to show."""
    media = _object(value, "url")
    url = _text(media, "url") or _text(media, "originalUrl")
    try:
        check_media(url)
    except Invalid:
        return {}
    if not url:
        return {}
    if tag in {"video", "audio", "source"}:
        return _escaped(src=url)
    if tag != "img":
        return _escaped(style=f"background-image: url({quote(url, _SAFE_IN_CSS_ADDRESS)})")
    size = {side: str(media[side]) for side in ("width", "height") if type(media.get(side)) is int}
    return _escaped(src=url, alt=_text(media, "alt") or _text(media, "altText"), **size)


def for_include(value: Json, default_service: str | None) -> dict[str, str]:
    include = value if isinstance(value, dict) else {}
    marks = {key: dump_json(include[key]).decode() for key in ("params", "overrides") if include.get(key)}
    marks = {"service": _text(include, "service") or default_service or "", **marks}
    return _escaped(**{f"data-include-{key}": text for key, text in marks.items()})


def for_styles(values: Json, config: Config) -> dict[str, str]:
    classes, declarations = [], []
    for name, value in values.items() if isinstance(values, dict) else ():
        # The config may have changed since the value was checked.
        with suppress(Invalid):
            style = config.styles.get(name)
            if style and isinstance(checked := check_style(style, value), str) and checked:
                if style.type in {"option", "select"}:
                    classes.append(checked)
                elif isinstance(style.css_property, str):
                    declarations.append(f"{style.css_property}: {checked}")
    return _escaped(**{"class": " ".join(classes), "style": "; ".join(declarations)})


def merged(own: dict[str, str], added: dict[str, str]) -> dict[str, str]:
    """Classes and styles join those of the template. Any other attribute replaces the template's."""
    result = own | added
    for name, separator in (("class", " "), ("style", "; ")):
        if own.get(name) and name in added:
            result[name] = own[name].rstrip("; \n") + separator + added[name]
    return result


def _object(value: Json, key: str) -> JsonObject:
    return value if isinstance(value, dict) else {key: value}


def _text(value: JsonObject, key: str) -> str:
    text = value.get(key)
    return text if isinstance(text, str) else ""


def _escaped(**attributes: str) -> dict[str, str]:
    return {name: escape(value) for name, value in attributes.items() if value}
