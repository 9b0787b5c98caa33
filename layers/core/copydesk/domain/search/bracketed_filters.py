"""Filters as JavaScript clients write an object into a query: `filters[0][key]=contentType&filters[0][term]=page`."""

import re
from collections.abc import Mapping

from copydesk.domain.errors import Malformed, shorten
from copydesk.domain.json_values import Json, JsonObject, dump_json
from copydesk.domain.search import limits

# A request has turned `filters[key]` into `filters.key`.
_NAME = re.compile(r"filters[.\[]")
_STEP = re.compile(r"[^.\[\]]+")
# A level takes two steps, and a comparison up to three.
_MOST_STEPS = 2 * limits.FILTER_DEPTH + 3


def as_json_text(query: Mapping[str, Json]) -> str | None:
    """None if the query has no such parameters."""
    root: JsonObject = {}
    for name in filter(_NAME.match, query):
        *path, last = _STEP.findall(name)
        place: Json = root
        for step in path:
            place = place.setdefault(step, {}) if isinstance(place, dict) else None
        if not isinstance(place, dict) or last in place or len(path) > _MOST_STEPS or "filters" in query:
            raise Malformed({shorten(name): "This is nested too deeply, or at odds with another `filters` parameter"})
        place[last] = {"true": True, "false": False}.get(query[name], query[name]) if last == "exists" else query[name]
    return dump_json(_with_lists(root["filters"])).decode() if root else None


def _with_lists(value: Json) -> Json:
    if not isinstance(value, dict):
        return value
    if all(name.isdecimal() for name in value):
        return [_with_lists(one) for one in value.values()]
    return {name: _with_lists(one) for name, one in value.items()}
