"""Decoding a whole file of text that fits into memory, such as a config or a spreadsheet."""

from typing import NamedTuple

from copydesk.domain.byte_marks import marked_charset
from copydesk.entry_files import charsets, code_pages
from copydesk.entry_files.errors import Unreadable
from copydesk.entry_files.streams import unmarked_wide_charset


class Decoded(NamedTuple):
    text: str
    # Set if the charset was guessed.
    warning: str | None = None


def decode_text(data: bytes, encoding: str | None = None) -> Decoded:
    """Goes by a byte-order mark, then by the charset that the user named, then by the bytes. Raises `Invalid`."""
    named = charsets.named_codec(encoding, data[: code_pages.SAMPLE_BYTES]) if encoding else None
    if codec := marked_charset(data) or named or unmarked_wide_charset(data):
        return Decoded(_strictly(data, codec))
    try:
        return Decoded(data.decode())
    except UnicodeDecodeError:
        pass
    if charsets.is_mostly_utf8(data):
        return Decoded(_strictly(data, "utf-8", ", though the rest of the file is"))
    code_pages.check_windows_1252(b"\n".join(line for line in data.splitlines() if not line.isascii()))
    return Decoded(_strictly(data, "cp1252"), charsets.GUESSED)


def _strictly(data: bytes, codec: str, remark: str = "") -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = 1 + error.object[: error.start].decode(codec, "replace").count("\n")
        byte, charset = error.object[error.start], codec.removesuffix("-sig").upper()
        raise Unreadable(f"The byte 0x{byte:02X} at line {line} is not valid {charset}{remark}") from None
