"""The filter language: its nodes, and reading them from JSON."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from copydesk.domain.errors import Invalid, shorten, within
from copydesk.domain.json_values import Json, JsonObject, check_text, expect, expect_keys, parse_json
from copydesk.domain.search import limits
from copydesk.domain.search.keys import COMPONENT_COUNT, SearchKey, Value, ValueType, leaf_prefix, to_value


@dataclass(frozen=True)
class Term:
    """One of the key's values is one of these."""

    key: SearchKey
    values: tuple[Value, ...]


@dataclass(frozen=True)
class Bound:
    value: Value
    is_included: bool


@dataclass(frozen=True)
class Range:
    """One of the key's values lies within both bounds. With neither, the key has a value."""

    key: SearchKey
    low: Bound | None = None
    high: Bound | None = None


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Filter", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Filter", ...]


@dataclass(frozen=True)
class Not:
    part: "Filter"


Filter: TypeAlias = Term | Range | AllOf | AnyOf | Not

_OPERATORS = ("term", "range", "exists")
_FORMS = 'A node has "key" with one of "term", "range" and "exists", or else just one of "and", "or" and "not"'


def keys_in(node: Filter) -> Iterator[SearchKey]:
    if isinstance(node, Term | Range):
        yield node.key
    else:
        for part in (node.part,) if isinstance(node, Not) else node.parts:
            yield from keys_in(part)


def parse_filters(text: str, keys: Mapping[str, SearchKey]) -> Filter:
    """An error names the path to the faulty node."""
    with within("filters"):
        given = parse_json(text)
    check_text({"filters": given}, "filters")
    with within("filters"):
        return AllOf(_Reader(keys).nodes(given, depth=1))


def names_of(keys: Iterable[SearchKey]) -> str:
    """For an error message."""
    names = (
        f"{COMPONENT_COUNT}<component>"
        if key.name.startswith(COMPONENT_COUNT)
        else key.name + (".<path>" if key.type is ValueType.LEAVES else "")
        for key in keys
    )
    return shorten(", ".join(dict.fromkeys(names)), 4000)


class _Reader:
    def __init__(self, keys: Mapping[str, SearchKey]) -> None:
        self._keys = keys
        self._nodes = self._values = 0

    def nodes(self, given: Json, depth: int) -> tuple[Filter, ...]:
        if not isinstance(given, list):
            return (self._node(given, depth),)
        parts = []
        for index, one in enumerate(given):
            with within(index):
                parts.append(self._node(one, depth))
        return tuple(parts)

    def _node(self, given: Json, depth: int) -> Filter:
        self._nodes += 1
        if depth > limits.FILTER_DEPTH:
            raise Invalid(f"Filters can be nested {limits.FILTER_DEPTH} levels deep at most")
        if self._nodes > limits.FILTER_NODES:
            raise Invalid(f"Filters can have {limits.FILTER_NODES} nodes at most")
        match sorted(expect(given, dict), key=lambda name: name != "key"):
            case ["key", operator] if operator in _OPERATORS:
                return self._comparison(given, operator)
            case ["and" | "or" | "not" as word]:
                with within(word):
                    parts = self.nodes(given[word], depth + 1)
                return AnyOf(parts) if word == "or" else AllOf(parts) if word == "and" else Not(AllOf(parts))
        raise Invalid(f"{_FORMS}. This one has: {shorten(', '.join(given)) or 'nothing'}")

    def _comparison(self, node: JsonObject, operator: str) -> Filter:
        with within("key"):
            key, prefix = self._key(expect(node["key"], str))
        given = node[operator]
        with within(operator):
            if operator == "range":
                return _range(key, prefix, given)
            if operator == "exists":
                is_set = Range(key, *_whole_leaf(prefix))
                return is_set if expect(given, bool) else Not(is_set)
            listed = given if isinstance(given, list) else [given]
            self._values += len(listed)
            if self._values > limits.FILTER_VALUES:
                raise Invalid(f"Filters can have {limits.FILTER_VALUES} terms at most")
            return Term(key, tuple(_value(key, prefix, one) for one in listed))

    def _key(self, name: str) -> tuple[SearchKey, str]:
        """With what its values start with, if the name is the path to a leaf."""
        key = self._keys.get(name)
        if key and key.type is not ValueType.LEAVES:
            return key, ""
        for known in self._keys.values():
            if known.type is ValueType.LEAVES and name.startswith(f"{known.name}."):
                return known, leaf_prefix(name.removeprefix(f"{known.name}."))
        if key or any(known.startswith(f"{name}.") for known in self._keys):
            cause = "is an object: filter by a value inside it"
        elif name.startswith("metadata."):
            cause = 'is not indexed: its property needs "config": {"index": true}, and a type that can be indexed'
        else:
            cause = "is not a key"
        raise Invalid(f'"{shorten(name)}" {cause}. The keys are: {names_of(self._keys.values())}')


def _value(key: SearchKey, prefix: str, given: Json) -> Value:
    value = to_value(key.type, given)
    return f"{prefix}{value}" if prefix else value


def _whole_leaf(prefix: str) -> tuple[Bound | None, Bound | None]:
    return (Bound(prefix, True), Bound(f"{prefix[:-1]}\1", False)) if prefix else (None, None)


def _range(key: SearchKey, prefix: str, given: Json) -> Range:
    if key.type is ValueType.BOOLEAN:
        raise Invalid(f'"{key.name}" is a boolean, which takes only "term" and "exists"')
    lows: list[Bound] = []
    highs: list[Bound] = []
    for name, value in expect_keys(given, optional=("gt", "gte", "lt", "lte")).items():
        with within(name):
            (lows if name.startswith("gt") else highs).append(Bound(_value(key, prefix, value), name.endswith("e")))
    if not lows and not highs:
        raise Invalid('A range needs at least one of "gt", "gte", "lt" and "lte"')
    lowest, highest = _whole_leaf(prefix)
    return Range(
        key,
        max(lows, key=lambda bound: (bound.value, not bound.is_included), default=lowest),
        min(highs, key=lambda bound: (bound.value, bound.is_included), default=highest),
    )
