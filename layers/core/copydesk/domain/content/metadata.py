"""Checks of metadata, and of an include's parameters, by their `li-…` types. Each returns the value to store."""

import re
from collections.abc import Callable

from copydesk.domain.content.links import check_media, check_reference
from copydesk.domain.errors import Faults, Invalid, Malformed, shorten, within
from copydesk.domain.instants import parse_instant, parse_moment
from copydesk.domain.json_values import Json, JsonObject, dump_json, expect, expect_keys, without_nulls
from copydesk.domain.projects.config.rules import Config, TypeRules
from copydesk.domain.projects.config.schema import FieldOptions, MetadataField

_COLOR = re.compile(r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})|(?:rgb|hsl)a?\([\d\s.,%/deg-]+\)", re.IGNORECASE)


def check_value(field: MetadataField, value: Json, config: Config) -> Json:
    if field.type == "li-language":
        with_locale = expect(value, dict)
        with within("locale"):
            check_locale(with_locale.get("locale"), config)
        return with_locale
    check = _CHECKS.get(field.type)
    return check(value, field.config) if check else value


def field_of(rules: TypeRules, name: str) -> MetadataField:
    if name not in rules.metadata:
        raise Invalid(f'Metadata property "{shorten(name)}" does not exist')
    return rules.metadata[name]


def check_metadata(metadata: JsonObject, rules: TypeRules, config: Config) -> JsonObject:
    checked, faults = {}, Faults()
    for name, value in without_nulls(metadata).items():
        with faults.within(name):
            checked[name] = check_value(field_of(rules, name), value, config)
    faults.raise_any()
    return checked


def check_translations(translations: list[Json], rules: TypeRules, config: Config) -> list[JsonObject]:
    checked: dict[str, JsonObject] = {}
    faults = Faults()
    for index, given in enumerate(translations):
        with faults.within(index):
            translation = expect_keys(given, required=("locale",), optional=("metadata",))
            with within("locale"):
                locale = check_locale(translation["locale"], config)
                if locale in checked:
                    raise Invalid(f'"{shorten(locale)}" is translated twice')
            with within("metadata"):
                metadata = check_metadata(expect(translation.get("metadata", {}), dict), rules, config)
            checked[locale] = {"locale": locale, "metadata": metadata}
    faults.raise_any()
    return list(checked.values())


def check_locale(value: Json, config: Config) -> str:
    locale = expect(value, str)
    if config.locales and locale not in config.locales:
        known = ", ".join(dict.fromkeys(config.locales))
        raise Invalid(f'"{shorten(locale)}" is not one of the project\'s languages: {shorten(known)}')
    return locale


def check_required(metadata: JsonObject, fields: dict[str, MetadataField]) -> None:
    missing = [name for name, field in fields.items() if field.config.required and _is_empty(metadata.get(name))]
    if missing:
        raise Malformed({name: f"Missing required property: {name}" for name in missing})


def check_length(length: int, least: int | None, most: int | None) -> None:
    if least is not None and length < least:
        raise Invalid(f"Too short: {length} characters, where minLength is {least}")
    if most is not None and length > most:
        raise Invalid(f"Too long: {length} characters, where maxLength is {most}")


def _is_empty(value: Json) -> bool:
    return value is None or (isinstance(value, str) and not value.strip()) or value in ([], {})


def _choice(value: Json, options: FieldOptions) -> Json:
    provider = options.data_provider
    if provider and provider.items and (type(value) is bool, value) not in provider.allowed:
        raise Invalid(f"{_shown(value)} is not one of {_shown(provider.values[:100])}")
    return value


def _shown(value: Json) -> str:
    return shorten(dump_json(value).decode())


def _text(value: Json, options: FieldOptions) -> Json:
    check_length(len(expect(value, str)), options.min_length, options.max_length)
    return _choice(value, options)


def _enum(value: Json, options: FieldOptions) -> Json:
    if isinstance(value, dict | list):
        raise Invalid("Invalid type: expected string")
    return _choice(value, options)


def _number(value: Json, options: FieldOptions) -> Json:
    if type(value) not in {int, float}:
        raise Invalid("Invalid type: expected number")
    if options.min_value is not None and value < options.min_value:
        raise Invalid(f"{_shown(value)} is below minValue {options.min_value:.15g}")
    if options.max_value is not None and value > options.max_value:
        raise Invalid(f"{_shown(value)} is above maxValue {options.max_value:.15g}")
    return _choice(value, options)


def _integer(value: Json, options: FieldOptions) -> Json:
    # In JSON, 3.0 is 3.
    return _number(expect(int(value) if type(value) is float and value.is_integer() else value, int), options)


def _list_of(check: Callable[[Json, FieldOptions], Json]) -> Callable[[Json, FieldOptions], Json]:
    def check_list(value: Json, options: FieldOptions) -> Json:
        for index, item in enumerate(expect(value, list)):
            with within(index):
                check(item, options)
        return value

    return check_list


def _color(value: Json, _options: FieldOptions) -> Json:
    if not _COLOR.fullmatch(expect(value, str)):
        raise Invalid(f'{_shown(value)} is not a color, such as "#1fc47a"')
    return value


def _reference(value: Json, _options: FieldOptions) -> Json:
    _expect_ref(value, "document", "reference")
    with within("reference"):
        check_reference(value["reference"])
    return value


def _references(value: Json, _options: FieldOptions) -> Json:
    _expect_ref(value, "documents", "references")
    with within("references"):
        _list_of(lambda reference, _: check_reference(reference))(value["references"], _options)
    return value


def _expect_ref(value: Json, kind: str, key: str) -> None:
    if expect(value, dict).get(key) is None:
        raise Malformed({key: f"Missing required property: {key}"})
    if value.get("$ref", kind) != kind:
        raise Malformed({"$ref": f'Must be "{kind}"'})


_CHECKS: dict[str, Callable[[Json, FieldOptions], Json]] = {
    "li-text": _text,
    "li-integer": _integer,
    "li-boolean": lambda value, _: expect(value, bool),
    "li-enum": _enum,
    "li-date": lambda value, _: parse_moment(value).date().isoformat(),
    "li-datetime": lambda value, _: parse_instant(value),
    "li-publish-date": lambda value, _: parse_instant(value),
    "li-string-list": _list_of(_text),
    "li-numeric-list": _list_of(_number),
    "li-color": _color,
    "li-image": lambda value, _: check_media(expect(value, dict)),
    "li-document-reference": _reference,
    "li-document-references": _references,
}
