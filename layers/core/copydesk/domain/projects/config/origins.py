"""A config's `settings.allowedOrigins`. A stored config may be older than these checks, so a faulty one is skipped."""

import re
from collections.abc import Iterator

from copydesk.domain.json_values import Json, JsonObject

_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://(?:[a-z0-9._-]+|\[[0-9a-f:]+\])(?::[0-9]{1,5})?")
_DEFAULT_PORT = re.compile(r"^(http://.*):80$|^(https://.*):443$")


def is_allowed(origin: str, source: JsonObject) -> bool:
    listed = _listed(source)
    return isinstance(listed, list) and any(_as_browsers_send_it(one) in {"*", origin} for one in listed)


def origin_faults(source: JsonObject) -> Iterator[tuple[str, str]]:
    """Each fault's dotted path and cause."""
    listed = _listed(source)
    if not isinstance(listed, list):
        yield "settings.allowedOrigins", "Invalid type: expected array"
        return
    for index, one in enumerate(listed):
        if not _ORIGIN.fullmatch(_as_browsers_send_it(one)):
            cause = 'Must be "*", or a scheme and a host with no path, such as "https://www.example.org"'
            yield f"settings.allowedOrigins.{index}", cause


def _listed(source: JsonObject) -> Json:
    return (source.get("settings") or {}).get("allowedOrigins") or []


def _as_browsers_send_it(origin: Json) -> str:
    return _DEFAULT_PORT.sub(r"\1\2", origin.lower().removesuffix("/")) if isinstance(origin, str) else ""
