"""Taking credentials out of one text of a config: an address, a connection string or a header."""

import re
from enum import Flag
from urllib.parse import unquote

SECRET_NAME = re.compile(
    r"secret(?!ar)|passw(?:or)?d|passphrase|(?:\b|_)(?:pwd|pass)$|tokens?$|credential|authorization|bearer"
    r"|(?:api|access|private|signing|license|licence|account|auth|encryption|subscription)[-_ ]?key",
    re.IGNORECASE,
)
_SECRET_HEADER = re.compile(r"auth(?!or(?:s|\b))|cookie|session|signature|token|-key\b", re.IGNORECASE)
_HEADER_LINE = re.compile(r"\s*([\w-]++)\s*:(?!//)")
_BEARER = re.compile(r"\b(Bearer) [\w.~+/=-]+\s*$|^(Basic) (?=.{0,40}[0-9=A-Z].{0,40}[0-9=A-Z])[\w+/=]+$")

# From the slashes on. A text that is nothing but an address may have spaces and quotes in its password.
_WHOLE_ADDRESS = re.compile(r"(\s*+(?:[\w+.:-]*:)?)(//[^/\s]*+(?:[^\n]*@)?+\S*+)\s*")
_ADDRESS_IN_TEXT = re.compile(r"""(?<=:)//[^\s"'<>]*""")
_PARTS = re.compile(r"//(?P<host>[^/?#;]*)(?P<path>[^?#]*)(?P<query>.*)", re.DOTALL)
# What could also be a user, and the digits that a password starts with, doesn't count.
_PLAINLY_A_HOST = re.compile(r"//(?:[^/?#:@]*+(?:[/?#]|$)|(?:localhost|\[[\w:]+\]|[\w-]++(?:\.[\w-]++)+)(?::\d+)?/)")
# Oracle's and MySQL's forms, which have no slashes before the user.
_BARE_LOGIN = re.compile(r"^(jdbc:oracle:\w+:)[^@]+(?=@)|^(?!mailto:)[\w.-]++:(?!//)\S+@(?=[a-z]++\(|[\w.-]++[:/])")
_LOGIN = re.compile(r"""(?<=//)[^\s"'<>/?#:]*+:[^\s"'<>/]*@""")
_SETTING_NAME = re.compile(r"(?<![^;\s])([\w-]++)\s*+=")
_PARAMETER_NAME = re.compile(r"[?&#;]([^=&#;?]*+)=")
# In a query, these short names are as good as any of the long ones.
_SECRET_PARAMETER = re.compile(r"^(?:key|sig|code|auth|pw|jwt)$|signature$", re.IGNORECASE)
_PLAIN_PATH = re.compile(r"(?:/(?:v?[0-9]{1,3}|[a-z]{1,15})(?:[-_.][a-z]{1,15})*+)*+/?")


class Trust(Flag):
    """Where a text stands, which decides how much of an address is shown."""

    PLAIN = 0
    INTEGRATION = 1
    WEBHOOK = 2


def is_secret_header(name: str) -> bool:
    return bool(_SECRET_HEADER.search(name) or SECRET_NAME.search(name))


def without_logins(text: str) -> str:
    """For what browsers are sent: its addresses must go on working, so they keep their queries."""
    return _LOGIN.sub("", text)


def public_text(text: str, trust: Trust) -> str:
    if (line := _HEADER_LINE.match(text)) and _is_header_line(line[1]):
        return line[0]
    text = _BEARER.sub(r"\1\2", _BARE_LOGIN.sub(r"\1", text))
    if whole := _WHOLE_ADDRESS.fullmatch(text):
        text = whole[1] + _public_address(whole[2], trust) + text[whole.end(2) :]
    else:
        text = _ADDRESS_IN_TEXT.sub(lambda address: _public_address(address[0], trust), text)
    return text if "=" not in text or text.lstrip().startswith("<") else _without_secret_settings(text)


def _is_header_line(name: str) -> bool:
    """Not every label with a colon is one."""
    return name.lower() in {"authorization", "cookie", "apikey"} or ("-" in name and is_secret_header(name))


def _without_secret_settings(text: str) -> str:
    """For `Server=db;Password=…` and `host=db password=…`."""
    first = next((name for name in _SETTING_NAME.finditer(text) if SECRET_NAME.search(name[1])), None)
    return text[: first.start()] if first else text


def _public_address(address: str, trust: Trust) -> str:
    if not _PLAINLY_A_HOST.match(address) and "@" in address:
        address = f"//{address.rpartition('@')[2]}"
    parts = _PARTS.fullmatch(address)
    assert parts
    origin, path, query = f"//{parts['host']}", parts["path"], parts["query"]
    if Trust.WEBHOOK in trust or (Trust.INTEGRATION in trust and not _PLAIN_PATH.fullmatch(path)):
        # Knowing its path is often all that it takes to post to one.
        return origin
    return origin + path + ("" if Trust.INTEGRATION in trust or _has_secret(unquote(query)) else query)


def _has_secret(query: str) -> bool:
    names = _PARAMETER_NAME.findall(query)
    has_login = "@" in query.partition("://")[2]
    return has_login or any(_SECRET_PARAMETER.search(name) or SECRET_NAME.search(name) for name in names)
