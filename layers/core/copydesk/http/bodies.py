"""Request bodies as clients really send them: gzipped, with a byte-order mark, or in a declared charset."""

import codecs
import gzip
import io
import re
import zlib

from copydesk.domain import limits
from copydesk.domain.byte_marks import GZIP_MAGIC, marked_charset
from copydesk.domain.errors import Invalid, TooLarge, UnsupportedMedia, shorten

_CHARSET = re.compile(r';\s*charset\s*=\s*"?([^\s";]+)', re.IGNORECASE)
# Python's own codecs, which are no charsets. Some are very slow on long input.
_NOT_CHARSETS = {"punycode", "idna", "unicode-escape", "raw-unicode-escape", "undefined"}


def inflate(body: bytes, content_encoding: str) -> bytes:
    """Undoes a Content-Encoding, unless API Gateway has: it inflates the body, and passes the header on."""
    encoding = content_encoding.strip().lower()
    if encoding in {"", "identity"}:
        return body
    if encoding not in {"gzip", "x-gzip"}:
        raise UnsupportedMedia(f'Content-Encoding "{shorten(encoding)}" is not supported: use gzip')
    if not body.startswith(GZIP_MAGIC):
        return body
    try:
        inflated = gzip.GzipFile(fileobj=io.BytesIO(body)).read(limits.INFLATED_REQUEST_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise Invalid("The body is not valid gzip, or is cut off") from None
    if len(inflated) > limits.INFLATED_REQUEST_BYTES:
        raise TooLarge(f"The body inflates to more than {limits.INFLATED_REQUEST_BYTES} bytes")
    return inflated


def decode(body: bytes, content_type: str) -> str:
    """A byte-order mark wins over a declared charset. With neither, the text is UTF-8: nothing is guessed."""
    if body.startswith(GZIP_MAGIC):
        body = inflate(body, "gzip")
    charset = marked_charset(body) or _declared(content_type)
    try:
        return body.decode(charset)
    except UnicodeDecodeError as error:
        name = charset.removesuffix("-sig").upper()
        raise Invalid(
            f"The body is not valid {name} at byte {error.start}: declare its charset in Content-Type"
        ) from None


def _declared(content_type: str) -> str:
    declared = _CHARSET.search(content_type)
    if not declared:
        return "utf-8"
    try:
        name = codecs.lookup(declared[1]).name
        if name not in _NOT_CHARSETS:
            b"\0\0\0\0".decode(name)  # Raises for codecs that don't give text, such as base64.
            # As in browsers: text that says Latin-1 means Windows' curly quotes by the bytes that differ.
            return "cp1252" if name == "iso8859-1" else name
    except (LookupError, ValueError):
        pass
    raise UnsupportedMedia(f'The charset "{shorten(declared[1])}" is not known')
