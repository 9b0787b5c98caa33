"""How two configs differ. A removal's pointer is into the old config, and any other into the new one."""

import json
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from copydesk.domain.json_values import Json, JsonObject, dump_json, same_json
from copydesk.domain.limits import CONFIG_BYTES


def patches(before: JsonObject, after: JsonObject) -> list[JsonObject]:
    """If there are more than a response can carry, one patch for the whole config stands for them."""
    found, size = [], 0
    for patch in _patches(before, after, "", ""):
        found.append(patch)
        size += len(dump_json(patch))
        if size > 2 * CONFIG_BYTES:
            return [_update("", before, after)]
    return found


def pointer_key(key: str | int) -> str:
    return str(key).replace("~", "~0").replace("/", "~1")


def _update(pointer: str, before: Json, after: Json) -> JsonObject:
    return {"action": "update", "pointer": pointer, "value": after, "valueBefore": before}


def _patches(before: Json, after: Json, old_pointer: str, new_pointer: str) -> Iterator[JsonObject]:
    if same_json(before, after):
        return
    if type(before) is not type(after) or not isinstance(before, dict | list):
        yield _update(new_pointer, before, after)
        return
    for old, new in _list_pairs(before, after) if isinstance(before, list) else _key_pairs(before, after):
        was, now = f"{old_pointer}/{pointer_key(old)}", f"{new_pointer}/{pointer_key(new)}"
        if old is None:
            yield {"action": "add", "pointer": now, "value": after[new]}
        elif new is None:
            yield {"action": "remove", "pointer": was, "valueBefore": before[old]}
        else:
            yield from _patches(before[old], after[new], was, now)


def _key_pairs(before: JsonObject, after: JsonObject) -> Iterator[tuple[Json, Json]]:
    return ((key if key in before else None, key if key in after else None) for key in before | after)


def _list_pairs(before: list[Json], after: list[Json]) -> Iterator[tuple[Json, Json]]:
    """Each item's old and new index, or None. An item that moved is removed and added."""
    old_indexes = {identity: index for index, identity in enumerate(_identities(before))}
    common = [(old_indexes[one], index) for index, one in enumerate(_identities(after)) if one in old_indexes]
    old = new = 0
    for next_old, next_new in (*_longest_in_order(common), (len(before), len(after))):
        # Between two that stay, items without names are taken to have been edited in place.
        while old < next_old and new < next_new and _name(before[old]) is None and _name(after[new]) is None:
            yield old, new
            old, new = old + 1, new + 1
        yield from ((index, None) for index in range(old, next_old))
        yield from ((None, index) for index in range(new, next_new))
        if next_old < len(before):
            yield next_old, next_new
        old, new = next_old + 1, next_new + 1


def _name(item: Json) -> str | None:
    names = (item.get("handle"), item.get("name")) if isinstance(item, dict) else ()
    return next((name for name in names if isinstance(name, str)), None)


def _identities(items: list[Json]) -> Iterator[tuple[str, int]]:
    seen: Counter[str] = Counter()
    for item in items:
        identity = _name(item) or json.dumps(item, sort_keys=True)
        seen[identity] += 1
        yield identity, seen[identity]


def _longest_in_order(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs whose old indexes rise as their new ones do. difflib can take quadratic time for this."""
    ends: list[tuple[int, int]] = []
    previous: dict[tuple[int, int], tuple[int, int] | None] = {}
    for pair in pairs:
        length = bisect_left(ends, pair)
        previous[pair] = ends[length - 1] if length else None
        ends[length : length + 1] = [pair]
    longest, last = [], ends[-1] if ends else None
    while last:
        longest.append(last)
        last = previous[last]
    return longest[::-1]
