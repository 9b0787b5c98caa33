"""Reading, writing and comparing JSON, strictly: whatever is read here can be written and read again."""

import json
import math
import re
from collections.abc import Collection
from typing import Any, TypeAlias, TypeVar

from copydesk.domain import limits
from copydesk.domain.errors import Invalid, Malformed, TooLarge, shorten

Json: TypeAlias = Any
JsonObject: TypeAlias = dict[str, Any]
T = TypeVar("T")

_TYPE_NAMES: dict[type, str] = {str: "string", int: "integer", bool: "boolean", list: "array", dict: "object"}


def _finite_number(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise Invalid(f"Invalid JSON: {shorten(text, 30)} is not a finite number")
    return number


_decoder = json.JSONDecoder(parse_float=_finite_number, parse_constant=_finite_number)
_encoder = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False, check_circular=False)
_TOO_DEEP = f"Invalid JSON: nested more than {limits.JSON_DEPTH} levels deep"
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def parse_json(text: str, first_line: int = 1) -> Json:
    """Reads JSON from outside. `first_line` is where the text stands in its file."""
    try:
        value = _decoder.decode(text)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise Invalid(f"Invalid JSON: {cause} at line {first_line + error.lineno - 1}, column {error.colno}") from None
    except RecursionError:
        raise Invalid(_TOO_DEEP) from None
    except ValueError:
        raise Invalid("Invalid JSON: a number has too many digits") from None
    check_depth(value)
    return value


def check_value_count(text: str) -> None:
    """Refuses JSON that would fill the memory, without parsing it."""
    # Only a text with that much punctuation is worth a look at which of it is inside strings.
    if _has_too_many_values(text) and _has_too_many_values(_STRING.sub("", text)):
        raise TooLarge(
            f"A request's JSON can have {limits.JSON_VALUES} values at most, and {limits.JSON_ARRAYS_AND_OBJECTS} "
            "arrays and objects: send it in parts"
        )


def _has_too_many_values(text: str) -> bool:
    holders = text.count("[") + text.count("{")
    return holders > limits.JSON_ARRAYS_AND_OBJECTS or holders + text.count(",") > limits.JSON_VALUES


def check_depth(value: Json) -> None:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(limits.JSON_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
        if not level:
            return
    raise Invalid(_TOO_DEEP)


def dump_json(value: Json) -> bytes:
    """Compact UTF-8. Half a surrogate pair, which UTF-8 can't hold, goes back to being the escape that it came as."""
    return _encoder.encode(value).encode("utf-8", "backslashreplace")


def check_text(value: Json, root: str) -> None:
    """Refuses half a surrogate pair, as left by a system that cut a string in the middle of an emoji."""
    if (path := _broken_text(value)) is not None:
        raise Malformed({shorten(".".join(path)) or root: "Holds half of a surrogate pair, which is not valid Unicode"})


def _broken_text(value: Json) -> list[str] | None:
    if isinstance(value, str):
        try:
            _ = value.isascii() or value.encode()
        except UnicodeEncodeError:
            return []
    elif isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            if _broken_text(key) is not None:
                return []
            if (path := _broken_text(child)) is not None:
                return [str(key), *path]
    return None


def same_json(left: Json, right: Json) -> bool:
    """Equality as JSON has it: key order is free, and `true` is not `1`."""
    return left is right or (left == right and _same_booleans(left, right))


def _same_booleans(left: Json, right: Json) -> bool:
    if left is right:
        return True
    if isinstance(left, dict):
        return all(_same_booleans(child, right[key]) for key, child in left.items())
    if isinstance(left, list):
        return all(map(_same_booleans, left, right))
    return isinstance(left, bool) == isinstance(right, bool)


def expect(value: Json, kind: type[T]) -> T:
    if type(value) is not kind:
        raise Invalid(f"Invalid type: expected {_TYPE_NAMES[kind]}")
    return value


def expect_keys(value: Json, *, required: Collection[str] = (), optional: Collection[str] = ()) -> JsonObject:
    """An object with these keys and no others, without its nulls."""
    given = without_nulls(expect(value, dict))
    causes = {key: f"Missing required property: {key}" for key in required if key not in given}
    if (unknown := next((key for key in given if key not in required and key not in optional), None)) is not None:
        causes[shorten(unknown)] = "Additional properties not allowed"
    if causes:
        raise Malformed(causes)
    return given


def with_key(mapping: JsonObject, key: str, value: Json) -> JsonObject:
    """A copy with `key` set, or without it if `value` is None."""
    if value is None:
        return {name: kept for name, kept in mapping.items() if name != key}
    return {**mapping, key: value}


def without_nulls(mapping: JsonObject) -> JsonObject:
    return {key: value for key, value in mapping.items() if value is not None}
