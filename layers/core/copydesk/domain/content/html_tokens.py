"""Finds the markup in a text, in linear time.

A WHATWG tokenizer reads each tag and comment, so it ends where a browser would end it and has the attributes that a
browser would see. This module decides only what a browser never asks: whether the writer meant a `<` as markup at all.
To a browser, `a<b and c>d` is a tag with two attributes. Here it is four words.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from copydesk.domain.content import html_names as names


class Kind(Enum):
    START_TAG = auto()
    END_TAG = auto()
    COMMENT = auto()
    # A script or a style sheet with its content, or a declaration such as `<!DOCTYPE html>`.
    CODE = auto()
    # Text that a browser would mistake for markup.
    PROSE = auto()
    # The same, for a tag in which a quote is never closed.
    OPEN_QUOTE = auto()


class Token(NamedTuple):
    kind: Kind
    name: str = ""
    attributes: tuple[tuple[str, str], ...] = ()
    # Its attributes read like words, as in `<time pubdate>` and `<time to go>`. Only an end tag shows it to be markup.
    needs_end_tag: bool = False


_PROSE, _OPEN_QUOTE, _CODE = Token(Kind.PROSE), Token(Kind.OPEN_QUOTE), Token(Kind.CODE)

# Each `<` at which a browser leaves the text. For a tag: its name, and the first bracket or quote after that.
_OPENING = re.compile(r"""<(?:/?([A-Za-z][^\t\n\f\r /<>]*+)[^<>"']*+(?=(.?))|[/!?])""", re.DOTALL)
_DECLARATION = re.compile(r"<(?:!doctype\s|\?xml\b|\?php\s|!\[(?:end)?if\b)[^<>]*+>", re.IGNORECASE)
_ELEMENT_NAME = re.compile(r"[a-z][a-z0-9]*+(?:[-:][a-z][a-z0-9]*+|-[0-9]++)*+")
_ATTRIBUTE_NAME = re.compile(r"[\w:.@-]+")
_NAME_WITH_VALUE = re.compile(r"""(?<![^\s/"'])([^\s/"'=]++)\s*+=""")
_TAG = re.compile(r"<(/?)([A-Za-z][^\t\n\f\r /<>]*+)")
_END_OF_CODE = {name: re.compile(rf"</{name}(?:[\t\n\f\r /][^<>]*+)?>", re.IGNORECASE) for name in names.CODE}
# A call, a block, an assignment or a last semicolon. Prose has brackets and semicolons too.
_LOOKS_LIKE_CODE = re.compile(r"\S\(|[{}=`]|;\s*+\Z")
_CACHED_TAG_LENGTH = 100


def markup_in(text: str) -> Iterator[tuple[int, int, Token]]:
    """Each token with its start and end. What lies between them is text, to a browser too."""
    scanner, position = _Scanner(text), 0
    while opening := _OPENING.search(text, position):
        position, token = scanner.read(opening)
        yield opening.start(), position, token


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        # What turns out to be prose is read again from its second character. This allowance keeps that linear.
        self._rereading_left = 100_000 + 4 * len(text)
        self._started: set[str] = set()
        self._foreign_until = 0

    def read(self, opening: re.Match[str]) -> tuple[int, Token]:
        start, name = opening.start(), opening[1]
        if name is None:
            if declaration := _DECLARATION.match(self.text, start):
                return declaration.end(), _CODE
            if not self.text.startswith("<!--", start):
                return start + 1, _PROSE
        elif opening[2] in ("<", "") or not (name in names.ELEMENTS or _ELEMENT_NAME.fullmatch(name.lower())):
            return start + 1, _PROSE

        end, token = _read_token(self.text, start)
        if token.kind is Kind.END_TAG and not self._is_end_tag(start, token.name):
            token = _PROSE
        elif token.kind is Kind.START_TAG:
            end, token = self._start_tag(start, end, token)
        if token.kind in (Kind.PROSE, Kind.OPEN_QUOTE):
            self._rereading_left -= end - start
            return (start + 1 if self._rereading_left > 0 else end), token
        return end, token

    def _is_end_tag(self, start: int, name: str) -> bool:
        if name in self._started:
            return True
        return name in names.ELEMENTS and not (name in names.UNSAFE and self.text[start - 1 : start] == " ")

    def _start_tag(self, start: int, end: int, tag: Token) -> tuple[int, Token]:
        if tag.needs_end_tag and start not in self._end_tags:
            return end, _PROSE
        if not tag.attributes and start >= self._foreign_until and self._is_a_word(start, end, tag.name):
            return end, _PROSE
        if closing := self._end_of_code(tag.name, end):
            is_mentioned = not tag.attributes and (self.text[end] == " " or self._stands_like_a_word(start, end))
            if is_mentioned and not _LOOKS_LIKE_CODE.search(self.text, end, closing.start()):
                return closing.end(), _PROSE
            return closing.end(), _CODE
        if tag.name in names.FOREIGN:
            self._foreign_until = max(self._foreign_until, self._end_tags.get(start, 0))
        self._started.add(tag.name)
        return end, tag

    def _is_a_word(self, start: int, end: int, name: str) -> bool:
        """Whether a bare start tag is text, as in "press <Enter>", "a List<Object>" and "the <table> element"."""
        if name in names.NEEDS_NO_END_TAG or self.text[end - 2] == "/":
            return False
        if name in names.CODE:
            # A script may hold "<script>", so one that looks unpaired can still have an end.
            in_doubt = self._stands_like_a_word(start, end) or self._last_ends_of_code.get(name, 0) < end
        elif name in names.UNSAFE:
            in_doubt = self.text[end : end + 1] != "<"
        else:
            in_doubt = name not in names.ELEMENTS or self._stands_like_a_word(start, end)
        return in_doubt and start not in self._end_tags

    def _stands_like_a_word(self, start: int, end: int) -> bool:
        before, after = self.text[start - 1 : start], self.text[end : end + 1]
        if after.isalnum() or after == "<" or before in (">", ""):
            return False
        return not before.isalnum() or self.text[start + 1].isupper()

    @cached_property
    def _end_tags(self) -> dict[int, int]:
        """Where each start tag's own end tag is."""
        still_open, ends = defaultdict[str, list[int]](list), {}
        for tag in _TAG.finditer(self.text):
            starts = still_open[tag[2].lower()]
            if not tag[1]:
                starts.append(tag.start())
            elif starts:
                ends[starts.pop()] = tag.start()
        return ends

    def _end_of_code(self, name: str, position: int) -> re.Match[str] | None:
        if name in names.CODE and self._last_ends_of_code.get(name, 0) >= position:
            return _END_OF_CODE[name].search(self.text, position)
        return None

    @cached_property
    def _last_ends_of_code(self) -> dict[str, int]:
        return {name: tag.start() for name, end_tag in _END_OF_CODE.items() for tag in end_tag.finditer(self.text)}


def _read_token(text: str, start: int) -> tuple[int, Token]:
    end = text.find(">", start) + 1
    if 0 < end - start <= _CACHED_TAG_LENGTH and (token := _read_short_token(text[start:end])):
        return end, token
    return _tokenize(text, start) or (len(text), _OPEN_QUOTE if end and text[start + 1] != "!" else _PROSE)


@lru_cache(maxsize=1024)
def _read_short_token(source: str) -> Token | None:
    found = _tokenize(source, 0)
    return found[1] if found else None


def _tokenize(text: str, start: int) -> tuple[int, Token] | None:
    """A token ends at a `>`, so the tokenizer is fed up to one after another. None if the text ends first."""
    # Here, as most requests have no markup to read.
    from turbohtml import Tokenizer, TokenType

    tokenizer, fed = Tokenizer(), start
    while end := text.find(">", fed) + 1:
        for found in tokenizer.feed(text[fed:end]):
            if found.tag is None:
                return end, Token(Kind.COMMENT)
            kind = Kind.START_TAG if found.type is TokenType.START_TAG else Kind.END_TAG
            return end, _as_meant(Token(kind, found.tag, tuple(found.attrs or ())), text[start:end])
        fed = end
    return None


def _as_meant(tag: Token, source: str) -> Token:
    """The tag, unless what a browser takes for its attributes is the writer's words."""
    if not tag.attributes:
        return tag
    lowered, inside = source.lower(), source[1:-1]
    with_values = set(_NAME_WITH_VALUE.findall(lowered))
    has_words = any(not _is_attribute(name, name in with_values) for name, _ in tag.attributes)
    if ">" in inside and (has_words or re.search(rf"</{re.escape(tag.name)}\s*>", lowered)):
        return _OPEN_QUOTE
    if has_words and "<" in inside:
        return _PROSE
    is_known = tag.name in names.ELEMENTS
    if (is_known and _is_careless_markup(tag)) if has_words else (is_known or with_values):
        return tag
    return tag._replace(needs_end_tag=True) if tag.kind is Kind.START_TAG else _PROSE


def _is_careless_markup(tag: Token) -> bool:
    """It starts like markup, as `<font face=Times New Roman>` does, or it has an address."""
    first, first_value = tag.attributes[0]
    if first_value and (first in names.COMMON_ATTRIBUTES or first.startswith(("on", "data-"))):
        return True
    return any(value and name in {"href", "src"} for name, value in tag.attributes)


def _is_attribute(name: str, has_value: bool) -> bool:
    if has_value:
        return bool(_ATTRIBUTE_NAME.fullmatch(name))
    return name in names.BARE_ATTRIBUTES or name.startswith(("data-", "aria-"))
