"""Cleaning the inline HTML of an editable: nothing that can run script stays, and no word is lost or joined.

No tree is built. The text is copied as it was written, except for the tokens that have to go or change.
"""

import html
import re
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from copydesk.domain.content import html_names as names
from copydesk.domain.content.html_tokens import Kind, Token, markup_in
from copydesk.domain.content.script_safety import is_harmless, runs_script, unescape
from copydesk.domain.errors import shorten

__all__ = ["Cleaned", "TagPolicy", "clean", "runs_script", "sanitize", "visible_text"]

_REMOVED = "Markup that is unsafe or not allowed here was removed"
_UNBALANCED = "These tags have no partner, which can break the page around them"
_KEPT_AS_TEXT = {
    Kind.PROSE: 'A "<" that opens no HTML element was kept as text, and is stored as "&lt;"',
    Kind.OPEN_QUOTE: 'A tag with an open quote was kept as text, and its "<" is stored as "&lt;"',
}
_MOST_QUOTES = 8
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_PLAIN_COMMENT = re.compile(r"<!--[^<>]*-->")
# What could become a tag or a character reference, once the markup after it is gone.
_UNFINISHED = re.compile(r"(?:<|&#?\w*+)\Z")


class TagPolicy(NamedTuple):
    # None allows every harmless tag.
    allowed: Collection[str] | None = None
    denied: Collection[str] = ()

    def allows(self, tag: str) -> bool:
        if tag in names.UNSAFE or tag in self.denied or (self.allowed is not None and tag not in self.allowed):
            return False
        # Without their table, a browser ignores cells and runs their words together.
        return tag not in names.TABLE_PARTS or self.allows("table")


class Cleaned(NamedTuple):
    text: str
    warnings: list[str]


def clean(value: str, policy: TagPolicy) -> Cleaned:
    """The text is the value itself if there is nothing to remove."""
    return _Cleaner(policy).run(value) if "<" in value else Cleaned(value, [])


def sanitize(value: str, policy: TagPolicy) -> str:
    return clean(value, policy).text


def visible_text(value: str, gap: str = " ") -> str:
    """What a reader sees, as plain text. `gap` stands where only markup separates two words."""
    if "<" in value:
        value = _PLAIN_COMMENT.sub("", _Cleaner(TagPolicy(allowed=()), gap).run(value).text)
    return unescape(value)


class _Cleaner:
    def __init__(self, policy: TagPolicy, gap: str = " ") -> None:
        self._policy, self._gap = policy, gap
        self._pieces: list[str] = []
        # For each warning, what it quotes. The inner dictionaries are ordered sets.
        self._quotes: dict[str, dict[str, None]] = defaultdict(dict)
        self._open: dict[str, int] = defaultdict(int)
        self._foreign_depth = 0
        # The last character that a reader sees on this line.
        self._last = " "
        # The piece that becomes a gap if a word follows, and whether only a digit needs it.
        self._pending_gap: tuple[int, bool] | None = None
        # Whether no text has come since the end tag of an element that HTML doesn't have.
        self._after_unknown_element = False

    def run(self, value: str) -> Cleaned:
        if "<![CDATA[" in value:
            value = _CDATA.sub(r"\1", value)
            self._quote(_REMOVED, "<![CDATA[ ]]>")
        copied = 0
        for start, end, token in markup_in(value):
            self._text(value[copied:start])
            source, copied = value[start:end], end
            if token.name:
                self._tag(token, source)
            elif token.kind in _KEPT_AS_TEXT:
                self._text(source.replace("<", "&lt;"))
                self._quote(_KEPT_AS_TEXT[token.kind], "".join(value[start : start + 60].partition(">")[:2]))
            elif token.kind is Kind.COMMENT and _PLAIN_COMMENT.fullmatch(source):
                self._pieces.append(source)
            else:
                self._remove(source)
        self._text(value[copied:])
        for name, count in self._open.items():
            if count:
                self._quote(_UNBALANCED, f"<{name}>")
        return Cleaned("".join(self._pieces), [_warning(*found) for found in self._quotes.items()])

    def _text(self, text: str) -> None:
        if not text:
            return
        if self._pending_gap:
            index, only_digits = self._pending_gap
            if text[0].isdigit() if only_digits else not text[0].isspace():
                self._pieces[index] = self._gap
            self._pending_gap = None
        self._pieces.append(text)
        self._last, self._after_unknown_element = text[-1], False

    def _tag(self, tag: Token, source: str) -> None:
        name, is_start = tag.name, tag.kind is Kind.START_TAG
        if name in names.FOREIGN and not source.endswith("/>"):
            self._foreign_depth = max(0, self._foreign_depth + (1 if is_start else -1))
        is_foreign = self._foreign_depth and name not in names.ELEMENTS
        if is_foreign or not self._policy.allows(name):
            self._remove(source)
            if name in {"sub", "sup"} and self._last.isdigit():
                # 10<sup>3</sup> is not 103.
                self._leave_gap(only_digits=True)
            elif not is_foreign and name not in names.ELEMENTS:
                # It may stand inside a word. But <para>a</para><para>b</para> and a<lb/>b are two words.
                if is_start and (self._after_unknown_element or source.endswith("/>")):
                    self._leave_gap(only_digits=False)
                self._after_unknown_element = not is_start
            elif name not in names.INLINE:
                self._leave_gap(only_digits=False)
            return
        self._pieces.append(self._without_harm(tag, source) if tag.attributes else source)
        if name in names.NEEDS_NO_END_TAG or (name not in names.ELEMENTS and source.endswith("/>")):
            return
        if is_start or self._open[name]:
            self._open[name] += 1 if is_start else -1
        else:
            self._quote(_UNBALANCED, source)

    def _without_harm(self, tag: Token, source: str) -> str:
        if tag.kind is Kind.END_TAG:
            self._quote(_REMOVED, source)
            return f"</{tag.name}>"
        kept = [(name, value) for name, value in tag.attributes if is_harmless(name, value)]
        if len(kept) < len(tag.attributes):
            for name, value in tag.attributes:
                if not is_harmless(name, value):
                    self._quote(_REMOVED, f"{name}={value}" if value else name)
        elif source.count("=") > sum(1 + value.count("=") for _, value in kept):
            # An attribute is repeated. Browsers take the first, but other readers may take the one not checked.
            self._quote(_REMOVED, source)
        else:
            return source
        return f"<{tag.name}" + "".join(f' {name}="{html.escape(value)}"' for name, value in kept) + ">"

    def _remove(self, source: str) -> None:
        self._quote(_REMOVED, source)
        if self._pieces and (unfinished := _UNFINISHED.search(self._pieces[-1])):
            self._pieces[-1] = self._pieces[-1][: unfinished.start()] + html.escape(unescape(unfinished[0]))
        # So that the piece before isn't searched again at the next removal.
        self._pieces.append("")

    def _leave_gap(self, *, only_digits: bool) -> None:
        if not self._last.isspace() and not (only_digits and self._pending_gap):
            self._pending_gap = len(self._pieces) - 1, only_digits

    def _quote(self, warning: str, source: str) -> None:
        quotes = self._quotes[warning]
        if len(quotes) <= _MOST_QUOTES:
            quotes[source] = None


def _warning(message: str, quotes: Collection[str]) -> str:
    shown = [f'"{shorten(quote, 100)}"' for quote in quotes][:_MOST_QUOTES]
    return f"{message}: {', '.join(shown)}{' and more' if len(quotes) > _MOST_QUOTES else ''}"
