"""A config as readers may see it. A real one holds credentials of integrations that Copydesk doesn't know."""

import re
from typing import NamedTuple

from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.projects.config.secret_texts import SECRET_NAME, Trust, is_secret_header, public_text

# Of `settings.integrations`, only texts and numbers with such a name are shown.
_HARMLESS_NAME = re.compile(
    r"(?:url|uri|endpoint|host|hostname|domain|port|region|zone|bucket|index|environment|stage|version|provider|vendor"
    r"|name|handle|label|title|description|type|mode|method|format|locale|language|lang|channel|service|plugin|model"
    r"|timeout|interval|limit|size|retrie|count|second|minute|threshold|property|propertie|field|component|categorie"
    r"|(?:project|channel|site|space|tenant|document)[-_]?id)s?$|(?-i:^(?:max|min)[A-Z_]|Ms$)|^accept|^user-agent",
    re.IGNORECASE,
)
# A header or a variable is often an object with one of the first keys and one of the second.
_NAMING_KEYS = {"name", "key", "header", "headername", "field", "param", "parameter"}
_VALUE_KEYS = {"value", "values", "headervalue", "val"}


class _Where(NamedTuple):
    # The key that the value is under, through any lists.
    key: str = ""
    trust: Trust = Trust.PLAIN
    in_headers: bool = False

    def inside(self, key: str) -> "_Where":
        lowered = key.lower()
        trust = Trust.WEBHOOK if "webhook" in lowered else Trust.PLAIN
        if lowered == "integrations":
            trust = Trust.INTEGRATION
        return _Where(key, self.trust | trust, lowered.endswith("headers"))


def without_secrets(value: Json, where: _Where = _Where()) -> Json:  # noqa: B008
    """Goes by names and by the looks of texts, wherever they are."""
    if isinstance(value, dict):
        return {
            public_text(key, where.trust): without_secrets(held, where.inside(_name_of(key, value)))
            for key, held in value.items()
            if isinstance(held, bool) or not _is_secret(key, value, where)
        }
    if isinstance(value, list):
        is_pair = where.in_headers and bool(value) and all(isinstance(held, str) for held in value)
        if is_pair and any(is_secret_header(held) and ":" not in held for held in value):
            return [held for held in value if is_secret_header(held) and ":" not in held][:1]
        return [without_secrets(held, where) for held in value if not _is_unknown(held, where)]
    return public_text(value, where.trust) if isinstance(value, str) else value


def _name_of(key: str, parent: JsonObject) -> str:
    """The key, or the name that stands beside a `value`."""
    if key.lower() not in _VALUE_KEYS:
        return key
    return next((held for name, held in parent.items() if name.lower() in _NAMING_KEYS and isinstance(held, str)), key)


def _is_secret(key: str, parent: JsonObject, where: _Where) -> bool:
    if key.lower() in _VALUE_KEYS:
        names = (held for other, held in parent.items() if other.lower() in _NAMING_KEYS and isinstance(held, str))
        if any(_names_a_secret(one, where) for one in names):
            return True
    elif key.lower() in _NAMING_KEYS and any(other.lower() in _VALUE_KEYS for other in parent):
        return False
    if SECRET_NAME.search(key) or (where.in_headers and is_secret_header(key)):
        return True
    return _is_unknown(parent[key], where._replace(key=_name_of(key, parent)))


def _names_a_secret(name: str, where: _Where) -> bool:
    """Headers are listed under other keys too, where only a name that is plainly a header's counts."""
    is_header = where.in_headers or name.lower() == "cookie" or name.lower().startswith("x-")
    return is_secret_header(name) if is_header else bool(SECRET_NAME.search(name))


def _is_unknown(value: Json, where: _Where) -> bool:
    """An integration may call its credentials anything."""
    if Trust.INTEGRATION not in where.trust or type(value) not in {str, int, float}:
        return False
    return not (_HARMLESS_NAME.search(where.key) or str(value).startswith(("http://", "https://")))
