"""A cell or a value of front matter, as the type of the metadata property that it goes into."""

import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.json_values import Json, parse_json
from copydesk_cli.sources import dates
from copydesk_cli.sources.model import Article, Reading

DATE_TYPES = {"li-date", "li-datetime", "li-publish-date"}
# The metadata types that can be filled from text, and what their values are.
TYPES: dict[str, type] = {
    **dict.fromkeys(("li-text", "li-enum", "li-color", *DATE_TYPES), str),
    **dict.fromkeys(("li-string-list", "li-numeric-list"), list),
    **dict.fromkeys(("li-language", "li-image", "li-document-reference", "li-document-references"), dict),
    "li-boolean": bool,
    "li-integer": int,
}

# Fields that keep an article back when they are true. With the others, such as `published`, it is the other way round.
KEEPS_BACK = ("draft", "isdraft", "is_draft", "private", "hidden", "unlisted", "headless", "password")

_TRUE = {"true", "yes", "y", "1", "x", "on", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si", "sì", "vero", "sim"}
_FALSE = {"false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "não", "nee"}
_PUBLIC = {
    *("publish", "published", "public", "live", "online", "active", "future", "scheduled"),
    *("veröffentlicht", "publiziert", "publié", "publicado", "pubblicato", "gepubliceerd"),
    *("öffentlich", "visible", "опубликовано", "已发布", "公開", "منشور"),
}
_PLAIN_INTEGER = re.compile(r"([+-]?\d{1,18})(?:[.,](?:0|00|0000+))?")
# From E+11 on, it is how a spreadsheet rounds a long number.
_EXPONENT = re.compile(r"[+-]?\d(?:[.,]\d{1,10})?[eE]\+?(?:0?\d|10)")
# 1.000 may be one or a thousand, so it is neither.
_GROUPED_INTEGER = re.compile(r"(?![+-]?\d+[.,]000\Z)[+-]?[1-9]\d{0,2}([.,'’ \xa0\u202f])\d{3}(?:\1\d{3}){0,4}")


def as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            # Spreadsheets show 15 digits.
            return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}"
        case datetime():
            return value.isoformat(" ") if value.time() != time() or value.tzinfo else value.date().isoformat()
        case date():
            return value.isoformat()
        case list() | dict():
            raise Invalid("Must be one text, not a list or a table")
    return str(value).strip()


def as_boolean(value: object) -> bool:
    text = as_text(value).casefold()
    if text not in _TRUE | _FALSE:
        raise Invalid(f'"{shorten(text)}" is neither true nor false')
    return text in _TRUE


def as_list(value: object, *, at_commas: bool = True) -> list[str]:
    """One cell may hold `a; b`, `a | b`, `a, b`, a name a line, or a JSON array."""
    if isinstance(value, str) and value.lstrip().startswith('["'):
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
    if not isinstance(value, list):
        text = as_text(value)
        value = re.split(r"[;|\n]" if re.search(r"[;|\n]", text) or not at_commas else r"[,，、]", text)
    names = (as_text(item.get("name", item) if isinstance(item, dict) else item) for item in value)
    # A name must be one name in a search, whether or not its accents were stored apart from their letters.
    return list(dict.fromkeys(unicodedata.normalize("NFC", name) for name in names if name))


def says_private(name: str, value: object) -> bool:
    """Whether a `draft`, `published` or `status` field keeps its article back. Any value in doubt does."""
    text = "?" if isinstance(value, list | dict) else as_text(value).casefold()
    if not text:
        return False
    return name == "password" or text not in (_FALSE if name in KEEPS_BACK else _TRUE | _PUBLIC)


def is_a_status(value: object) -> bool:
    return as_text(value).casefold() in {*_TRUE, *_FALSE, *_PUBLIC, *KEEPS_BACK, "pending", "unpublished", "archived"}


def set_metadata(article: Article, handle: str, value: object, reading: Reading) -> None:
    """Leaves out what is empty."""
    if value not in (None, "", []):
        kind = reading.metadata_types.get(handle, "li-text")
        article.metadata[handle] = _typed(kind, value, reading, article.place)
        if kind == "li-image":
            article.images.append(article.metadata[handle]["url"])


def try_metadata(article: Article, name: str, value: object, reading: Reading) -> bool:
    """For a field that may only happen to share a property's name. Returns whether the value was taken."""
    if name not in reading.metadata_types or name == "title":
        return False
    try:
        set_metadata(article, name, value, reading)
    except Invalid:
        return False
    try:
        if reading.check_metadata and name in article.metadata:
            reading.check_metadata(name, article.metadata[name])
    except Invalid as error:
        del article.metadata[name]
        reading.findings.warn(f'"{name}" was left out: {error}', article.place)
        return False
    return True


def _typed(kind: str, value: object, reading: Reading, place: str) -> Json:
    if kind == "li-date":
        return dates.moment_of(as_text(value), reading, place).date().isoformat()
    if kind in DATE_TYPES:
        return dates.instant_of(as_text(value), reading, place)
    return _CONVERSIONS.get(kind, as_text)(value)


def _integer(value: object) -> int:
    text = as_text(value)
    if plain := _PLAIN_INTEGER.fullmatch(text):
        return int(plain[1])
    if isinstance(value, str) and (grouped := _GROUPED_INTEGER.fullmatch(text)):
        return int(text.replace(grouped[1], ""))
    if _EXPONENT.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return int(number)
    raise Invalid(f'"{shorten(text)}" is not a whole number')


_CONVERSIONS: dict[str, Callable[[object], Json]] = {
    "li-boolean": as_boolean,
    "li-integer": _integer,
    "li-string-list": as_list,
    "li-numeric-list": lambda value: [parse_json(number.replace(",", ".")) for number in as_list(value)],
    "li-language": lambda value: {"locale": as_text(value)},
    "li-image": lambda value: {"url": as_text(value)},
    "li-document-reference": lambda value: {"$ref": "document", "reference": {"externalId": as_text(value)}},
    "li-document-references": lambda value: {
        "$ref": "documents",
        "references": [{"externalId": name} for name in as_list(value)],
    },
}
