"""A config as readers may see it. A real one holds credentials of integrations that Copydesk doesn't know."""

import re

from copydesk.domain.json_values import Json

_SECRET_NAME = re.compile(
    r"secret(?!ar)|password|passphrase|tokens?$|(?:api|access|private|signing)[-_ ]?key|credential|authorization",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"(?P<scheme>\w+://)(?:[^/?#]*@)?(?P<host>[^/?#]*)(?P<path>[^?#]*)(?P<query>.*)", re.DOTALL)
_PARAMETER_NAME = re.compile(r"[?&#]([^=&#]*)=")
# In a query, these short names are as good as any of those above.
_SECRET_PARAMETERS = {"key", "sig", "signature", "code", "auth"}


def without_secrets(value: Json, *, in_webhook: bool = False) -> Json:
    """Goes by names, wherever they are."""
    if isinstance(value, dict):
        return {
            key: without_secrets(held, in_webhook=in_webhook or "webhook" in key.lower())
            for key, held in value.items()
            # Headers are often a list of names and values.
            if isinstance(held, bool) or not _SECRET_NAME.search(f"{value.get('name')}" if key == "value" else key)
        }
    if isinstance(value, list):
        return [without_secrets(held, in_webhook=in_webhook) for held in value]
    if isinstance(value, str) and (address := _ADDRESS.fullmatch(value)):
        return _public_part(address, in_webhook)
    return value


def _public_part(address: re.Match[str], in_webhook: bool) -> str:
    origin = address["scheme"] + address["host"]
    if in_webhook:
        # Knowing its path is often all that it takes to post to one.
        return origin
    names = _PARAMETER_NAME.findall(address["query"])
    has_secret = any(name.lower() in _SECRET_PARAMETERS or _SECRET_NAME.search(name) for name in names)
    return origin + address["path"] + ("" if has_secret else address["query"])
