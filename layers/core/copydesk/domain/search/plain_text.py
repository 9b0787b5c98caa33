"""The text in markup and in files, as passages. A phrase is found only within one passage."""

import codecs
import re

from copydesk.domain.content.script_safety import unescape

# These stand within a word as often as between two. `hi` is TEI's.
_INLINE = frozenset(
    {"a", "abbr", "b", "bdi", "bdo", "cite", "code", "em", "font", "hi", "i", "ins", "kbd", "mark", "q", "s", "small"}
    | {"span", "strike", "strong", "sub", "sup", "u", "wbr"}
)
_BLOCKS = frozenset(
    {"article", "blockquote", "dd", "div", "dt", "figcaption", "h1", "h2", "h3", "h4", "h5", "h6", "head", "item", "li"}
    | {"p", "pre", "section", "td", "th", "title"}
)
# Each alternative matches once it has begun, if need be up to the end, so that no input takes quadratic time.
_MARKUP = re.compile(
    r"""<(?:!--.*?(?:-->|\Z)
    |!\[CDATA\[(?P<cdata>.*?)(?:]]>|\Z)
    |(?P<code>script|style)(?=[\s>])[^>]*+(?:(?<=/)>|.*?(?:</(?P=code)\s*+>|\Z))
    |(?:/?(?P<tag>[^\W\d][^\s/>]*+)|[!?])(?:[^>=]++|=\s*+"[^"]*+"|=\s*+'[^']*+'|=)*+>?)""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
_BLANK_LINE = re.compile(r"\n[ \t\r]*+\n")
_DECLARED_CHARSET = re.compile(rb"""<(?:\?xml|meta)[^<>]*?(?:encoding|charset)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def without_markup(markup: str) -> str:
    # After the last `>` no tag is complete: `a<b` is text there.
    closed, bracket, tail = markup.rpartition(">")
    return unescape(_MARKUP.sub(_stand_in, closed + bracket) + tail)


def _stand_in(markup: re.Match[str]) -> str:
    if markup["cdata"]:
        return markup["cdata"].replace("&", "&amp;")
    tag = (markup["tag"] or "").lower()
    return "" if tag in _INLINE else "\n\n" if tag in _BLOCKS else " "


def passages_in_file(data: bytes, *, is_markup: bool) -> list[str]:
    text = _decoded(data, is_markup=is_markup)
    if is_markup:
        # In markup a blank line means nothing.
        text = without_markup(text.replace("\n", " "))
    return [passage for passage in _BLANK_LINE.split(text) if passage.strip()]


def _decoded(data: bytes, *, is_markup: bool) -> str:
    for marks, charset in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return data.decode(charset, "replace")
    text = data.decode("utf-8-sig", "replace")
    # UTF-8 with a few broken bytes has more characters beyond ASCII than faults. Text in another charset does not.
    faults = text.count("\ufffd")
    if not faults or len(text) - len(text.encode("ascii", "ignore")) > 2 * faults:
        return text
    if is_markup and (declared := _DECLARED_CHARSET.search(data[:2048])):
        try:
            return data.decode(declared[1].decode(), "replace").encode(errors="replace").decode()
        except (LookupError, ValueError):
            pass
    return data.decode("cp1252", "replace")
