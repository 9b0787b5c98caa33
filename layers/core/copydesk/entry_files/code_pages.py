"""Charsets other than Unicode's: the codec for a name, and whether bytes can really be Windows-1252."""

import codecs
import re

from copydesk.domain.errors import Invalid, shorten
from copydesk.entry_files.errors import Unreadable

SAMPLE_BYTES = 256 * 1024

# Files that go by the first name are usually written in the second, which adds to it.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "utf-8": "utf-8-sig",
}
_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined"}
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
_SYMBOL = "\ufffdƒ†‡ˆ‰˜‚„¡¢£¤¥¦§¨©¬¯±µ¶¸¹³¼¾¿÷"
# What other charsets look like when they are read as Windows-1252.
_GARBLED = re.compile(
    # A word of nothing but accents. Some German and French ones may stand in a row, as in a list of letters.
    rf"(?![ÄÖÜäöüßéèàçêñ]++(?![^\0-\x7f]))[À-ÿŠŒŽšœžŸ{_SYMBOL}]{{3,}}+"
    # A symbol or a capital inside a word.
    rf"|(?<=[{_LETTER}])[{_SYMBOL}”]++(?=[{_LETTER}])|(?<=[a-z])[À-ÖØ-ÞŠŒŽŸ]++|[\ufffdƒ]"
)
_GARBLED_SHARE = 0.3
_LATIN_CODE_PAGES = {"windows-1250", "windows-1254", "windows-1257", "ISO-8859-2", "ISO-8859-4", "ISO-8859-13"}


def codec_named(name: str) -> str:
    """Python's codec for what a user calls a charset."""
    try:
        codec = codecs.lookup(re.sub(r"(?i)^(?:x-|windows-(?=874|9\d\d))", "", name.strip())).name
        # This refuses codecs such as base64.
        "".encode(codec)
    except (LookupError, ValueError):
        codec = "undefined"
    if codec in _NOT_CHARSETS:
        raise Invalid(f'"{shorten(name)}" is not a known charset. Examples are utf-8, windows-1251, gbk and shift_jis')
    return _SUPERSETS.get(codec, codec)


def check_windows_1252(sample: bytes) -> None:
    """Nearly any bytes can be decoded as Windows-1252. This refuses those that would come out as gibberish."""
    # Here, as most files are UTF-8.
    from turbohtml.detect import detect_all

    # The sample may end in half a character.
    sample = sample[:SAMPLE_BYTES].rstrip(bytes(range(0x80, 0x100))) if len(sample) >= SAMPLE_BYTES else sample
    text = sample.decode("cp1252", "replace")
    ranked = {match.encoding: match.confidence for match in detect_all(sample) if match.encoding and match.confidence}
    western = ranked.pop("windows-1252", 0)
    likely = next(iter(ranked), None)
    garbled = sum(map(len, _GARBLED.findall(text)))
    is_gibberish = garbled >= max(2, _GARBLED_SHARE * (len(text) - len(text.encode("ascii", "ignore"))))
    lead_needed = 0.75 if garbled else 3
    if is_gibberish or (likely and ranked[likely] > lead_needed * western and _has_other_letters(sample, likely)):
        suggestion = likely.lower().replace("koi8-u", "koi8-r") if likely else "macintosh"
        guess = suggestion if likely else "an old Mac's (macintosh) or DOS's (cp850)"
        raise Unreadable(
            f"The file is not UTF-8, and would be garbled if it were read as Windows-1252. Its charset is probably "
            f"{guess}. Save it as UTF-8. `copydesk import` can also read it as it is, with --encoding {suggestion}"
        )


def _has_other_letters(sample: bytes, charset: str) -> bool:
    """The code pages of Latin scripts differ in a few letters. One such letter, as in "naïve", proves nothing."""
    if charset not in _LATIN_CODE_PAGES:
        return False
    used = bytes(set(sample))
    readings = zip(used.decode("cp1252", "replace"), used.decode(charset, "replace"), strict=True)
    return sum(western != other and (western.isalpha() or western in "³¹") for western, other in readings) >= 2
