"""Parsing HTML as a browser does, except where a browser would swallow words."""

import html
import re

from selectolax.lexbor import LexborHTMLParser

from copydesk.domain.content.html_names import BARE_ATTRIBUTES, ELEMENTS, VOID

# Without its end tag, one of these would take the rest of the text with it.
_NEED_AN_END = frozenset(
    "iframe math noembed noframes plaintext script select style svg template textarea title xmp".split()  # noqa: SIM905
)

_NAME = r"[A-Za-z][\w:.-]*+"
_TAG = re.compile(rf"""<({_NAME})(?=[\s/>])(?:[^<>=]++|=\s*+(?:"[^"]*+"|'[^']*+'|(?!["'])))*+>""")
_START = re.compile(r"<(?:[A-Za-z]|!--|!\[CDATA\[)")
_CELL = re.compile(r"<[tT][dDhH][\s>]")
_END_TAGS = re.compile(rf"</({_NAME})")
_OPEN_QUOTE = re.compile(r"""<\w++\s[^<>]*?\b(?:href|src)=(["'])(?:(?!\1)[^<>])*+(?=>)""", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w++;")
_MARKUP = re.compile(r"<[^<>]*+>")


def parse(markup: str) -> LexborHTMLParser:
    return LexborHTMLParser(_with_text_kept(markup))


def has_tags(text: str) -> bool:
    return any(tag[1].lower() in ELEMENTS for tag in _TAG.finditer(text) if _is_more_than_a_comparison(tag, text))


def plain_text(markup: str) -> str:
    """The words of a title or an excerpt, on one line. It may be plain text, as `The <div> tag & R&notes` is."""
    if "<" in markup:
        ended = {name.lower() for name in _END_TAGS.findall(markup)} | VOID
        tree = parse(_TAG.sub(lambda tag: tag[0] if tag[1].lower() in ended else f"&lt;{tag[0][1:]}", markup))
        tree.strip_tags(["script", "style"])
        for node in tree.css("br, p, div, li, td, h1, h2, h3, h4, h5, h6"):
            node.insert_before(" ")
            node.insert_after(" ")
        markup = tree.root.text() if tree.root else ""
    else:
        markup = _ENTITY.sub(lambda entity: html.unescape(entity[0]), markup)
    return re.sub(r"[ \t\r\n]+", " ", markup).strip()


def text_of_editable(markup: str) -> str:
    """Quicker than `plain_text`, for markup that the converter wrote."""
    return html.unescape(_MARKUP.sub("", markup.replace("<br>", " ")))


def _is_more_than_a_comparison(tag: re.Match[str], text: str) -> bool:
    """`if a<b and c>d` holds what looks like a `<b>` with two attributes."""
    return "=" in tag[0] or len(tag[0].strip("</> ").split()) == 1 or f"</{tag[1]}" in text


def _with_text_kept(markup: str) -> str:
    """Escapes each `<` that opens no real element, as in `<EUR 20` or `<ada@example.org>`."""
    ended = {name.lower() for name in _END_TAGS.findall(markup)}
    if _CELL.search(markup) and "<table" not in markup.lower():
        # Outside a table, a browser drops the tags of cells and so joins their words.
        markup = _CELL.sub(r" \g<0>", markup)
    last_comment_end, last_cdata_end = markup.rfind("-->"), markup.rfind("]]>")
    parts, done, position = [], 0, 0
    while start := _START.search(markup, position):
        at = start.start()
        if start[0] == "<!--" and at < last_comment_end:
            position = markup.index("-->", at) + 3
            continue
        if start[0] == "<![CDATA[" and at < last_cdata_end:
            position = markup.index("]]>", at) + 3
            mended = html.escape(markup[start.end() : position - 3], quote=False)
        elif (unquoted := _OPEN_QUOTE.match(markup, at)) and "data:" not in unquoted[0]:
            mended, position = unquoted[0] + unquoted[1], unquoted.end()
        elif (tag := _TAG.match(markup, at)) and tag[0].endswith("/>") and tag[1].lower() in _NEED_AN_END:
            # XHTML's <script src="…"/>, which HTML would take as a start.
            mended, position = f"{tag[0][:-2]}></{tag[1]}>", tag.end()
        elif tag and _is_element(tag, ended):
            position = tag.end()
            continue
        else:
            mended, position = "&lt;", at + 1
        parts += [markup[done:at], mended]
        done = position
    return "".join([*parts, markup[done:]])


def _is_element(tag: re.Match[str], ended: set[str]) -> bool:
    name = tag[1].lower()
    if name in ended:
        return True
    if name in ELEMENTS:
        # In `a<b and c>d`, the words are no attributes.
        words = [] if "=" in tag[0] else tag[0].strip("</>").lower().split()[1:]
        return name not in _NEED_AN_END and all(word in BARE_ATTRIBUTES for word in words)
    return tag[0].endswith("/>") and "://" not in tag[0].partition("=")[0]
