"""UTF-8 or Windows-1252, for a file that doesn't say. Up to its first byte beyond ASCII there is nothing to decide."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from copydesk.domain.errors import Invalid
from copydesk.entry_files import code_pages
from copydesk.entry_files.cursor import Span
from copydesk.entry_files.errors import Unreadable

UTF_8, WINDOWS_1252 = "UTF-8", "Windows-1252"
GUESSED = "The file is not UTF-8, and was read as Windows-1252: check its accents"

_VOTES = 100
_LOOK_AHEAD_BYTES = 32_000_000
# In Windows-1252, "ß" or "É" before a mark such as "…" is valid UTF-8 by chance. An entry with no more proves nothing.
_EITHER = re.compile(rb"(?:[\0-\x7f]++|[\xc9\xdf][\x80-\xbf])*+")


def guess(spans: Iterable[Span]) -> str:
    """Each entry beyond ASCII has a vote, so that a damaged one can't turn the rest of a UTF-8 file into gibberish.

    Raises `Unreadable` if the file is plainly in a third charset.
    """
    votes: list[bool] = []
    sample = bytearray()
    seen = 0
    with suppress(Unreadable):
        for span in spans:
            if span.data and not span.data.isascii() and not _EITHER.fullmatch(span.data):
                votes.append(is_mostly_utf8(span.data))
                if not votes[-1] and len(sample) < code_pages.SAMPLE_BYTES:
                    sample += _around_accents(span.data)
            seen += span.size
            if len(votes) == _VOTES or seen > _LOOK_AHEAD_BYTES:
                break
    if 2 * sum(votes) >= len(votes):
        return UTF_8
    code_pages.check_windows_1252(bytes(sample))
    return WINDOWS_1252


def named_codec(encoding: str, head: bytes) -> str:
    """The codec for a charset that the user named, unless the file's first bytes show the name to be wrong."""
    codec = code_pages.codec_named(encoding)
    # Other text is valid UTF-8 only by chance, which a few characters rule out. The head may end in half of one.
    with suppress(UnicodeDecodeError):
        text = codecs.getincrementaldecoder("utf-8")().decode(head)
        if not codec.startswith("utf") and len(text) - len(text.encode("ascii", "ignore")) > 2:
            raise Unreadable(f"The file is valid UTF-8, and would be garbled as {encoding}: leave out --encoding")
    return codec


def decode(span: Span, charset: str) -> str:
    data = span.data or b""
    if charset == WINDOWS_1252 and not _EITHER.fullmatch(data):
        # From a UTF-8 file that was joined on.
        with suppress(UnicodeDecodeError):
            return data.decode()
    try:
        return data.decode(charset)
    except UnicodeDecodeError as error:
        line = span.line + data.count(b"\n", 0, error.start)
        raise Invalid(
            f"Invalid text: the byte 0x{data[error.start]:02X} at line {line} (byte {span.offset + error.start}) "
            f"is not valid {charset}, though the rest of the file is"
        ) from None


def decode_alone(span: Span) -> str:
    return decode(span, guess([span]))


def _around_accents(data: bytes) -> bytes:
    """Without the ASCII at its start, which may be longer than the sample."""
    first = len(data) - len(data.lstrip(bytes(range(0x80))))
    return data[max(first - 100, 0) :][: code_pages.SAMPLE_BYTES] + b"\n"


def is_mostly_utf8(data: bytes) -> bool:
    valid = data.decode(errors="ignore")
    return len(valid) - len(valid.encode("ascii", "ignore")) >= len(data) - len(valid.encode())
