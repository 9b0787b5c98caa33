"""Filenames in `Content-Disposition` headers (RFC 6266), in both directions."""

import re
from urllib.parse import quote, unquote

from copydesk.domain.files import limits
from copydesk.domain.files.filenames import last_part

# Quoted values are matched too, so that nothing inside one is taken for a parameter.
_PARAMETER = re.compile(r';\s*([^\s;="]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^;]*)')
_EXTENDED_VALUE = re.compile(r"(utf-8|iso-8859-1)'[^']*'(.+)", re.IGNORECASE)
_UNSAFE_IN_QUOTES = re.compile(r'[^ -~]|["\\%]')


def attachment(filename: str | None) -> str:
    """Anyone who may write metadata can set the filename, so it may be any text."""
    name = last_part(filename or "")
    if not name or len(name.encode()) > limits.FILENAME_BYTES:
        return "attachment;"
    plain = _UNSAFE_IN_QUOTES.sub("_", name)
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"


def filename_in(header: str) -> str | None:
    """`filename*=` wins over `filename=`, if it can be read. The multipart library reads only the second."""
    from python_multipart.multipart import parse_options_header

    for name, value in _PARAMETER.findall(header):
        if name.lower() == "filename*" and (extended := _EXTENDED_VALUE.fullmatch(value.strip('" '))):
            try:
                return unquote(extended[2], extended[1], errors="strict")
            except UnicodeDecodeError:
                break
    _, parameters = parse_options_header(header.encode(errors="replace"))
    return parameters.get(b"filename", b"").decode(errors="replace") or None
