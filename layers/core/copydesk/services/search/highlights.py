"""A short passage of a result as HTML, with the search's words marked."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from copydesk.domain.search.entries import Entry
from copydesk.domain.search.words import IGNORED, UNSPACED, Words
from copydesk.storage.search.engine.analysis import terms

LENGTH = 200
_BEFORE_FIRST_MARK = 60
# A long passage is looked at in stretches. They overlap, so that a phrase lies whole in one of them.
_STRETCH, _OVERLAP = 2000, 300
# Once some of the words were seen, a stretch with more of them is looked for only this far.
_ENOUGH_CHARACTERS = 100_000
# To Python, the vowel signs of India's scripts and the voicing marks of Japanese are no letters.
_WORD = re.compile(
    rf"[{UNSPACED}][\u3099\u309a\uff9e\uff9f]?|(?:[^\W_{UNSPACED}]|[{IGNORED}\u0900-\u0963\u0970-\u0dff])+"
)


class _Wanted:
    def __init__(self, words: Words | None, language: str | None) -> None:
        self._language = language
        self._stems = set(terms(words.loose, language)) if words else set()
        self._phrases = list(filter(None, map(terms, words.phrases))) if words else []
        self.count = len(self._stems) + len(self._phrases)

    def count_in(self, text: str) -> int:
        stems = len(self._stems.intersection(terms(text, self._language))) if self._stems else 0
        joined = f" {' '.join(terms(text))} " if self._phrases else ""
        return stems + sum(f" {' '.join(phrase)} " in joined for phrase in self._phrases)

    def spans_in(self, text: str) -> list[tuple[int, int]]:
        """In order. Those that touch or overlap are joined."""
        words = list(_WORD.finditer(text)) if self.count else []
        spans = [word.span() for word in words if self._stems.intersection(terms(word[0], self._language))]
        placed = [(term, word) for word in words for term in terms(word[0])] if self._phrases else []
        in_order = [term for term, _ in placed]
        for phrase in self._phrases:
            starts = (start for start in range(len(placed)) if in_order[start : start + len(phrase)] == phrase)
            spans += ((placed[start][1].start(), placed[start + len(phrase) - 1][1].end()) for start in starts)
        joined: list[tuple[int, int]] = []
        for start, end in sorted(spans):
            if joined and start <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(end, joined[-1][1])
            else:
                joined.append((start, end))
        return joined


def highlight(entry: Entry, words: Words | None) -> str:
    """From the passage with the most of the words. The title counts last, as results show it anyway."""
    wanted = _Wanted(words, entry.language)
    # A heading often repeats the title.
    passages = (passage for passage in entry.passages if passage != entry.title)
    best, most, seen = "", -1, 0
    for stretch in _stretches(chain(passages, [entry.title])):
        seen += len(stretch)
        if (count := wanted.count_in(stretch)) > most:
            best, most = stretch, count
        if most == wanted.count or (most and seen > _ENOUGH_CHARACTERS):
            break
    return _marked(best, wanted.spans_in(best))


def _stretches(passages: Iterable[str]) -> Iterator[str]:
    for passage in passages:
        text, start = " ".join(passage.split()), 0
        while start < len(text):
            end = _cut(text, start + _STRETCH)
            yield _with_ellipses(text[start:end], start > 0, end < len(text))
            start = end if end == len(text) else _cut(text, end - _OVERLAP)


def _with_ellipses(excerpt: str, before: bool, after: bool) -> str:
    return f"{'…' * before}{excerpt.strip()}{'…' * after}"


def _cut(text: str, position: int) -> int:
    """At a space shortly before the position, if there is one."""
    if not 0 < position < len(text):
        return max(0, min(position, len(text)))
    space = text.rfind(" ", max(0, position - 30), position + 1)
    return position if space < 0 else space


def _marked(text: str, spans: list[tuple[int, int]]) -> str:
    start = _cut(text, min(spans[0][0] - _BEFORE_FIRST_MARK, len(text) - LENGTH)) if spans else 0
    end = len(text) if start + LENGTH + 30 >= len(text) else _cut(text, start + LENGTH)
    pieces: list[str] = []
    position = start
    for first, last in spans:
        if first < end:
            pieces += html.escape(text[position:first]), f"<mark>{html.escape(text[first:last])}</mark>"
            position = last
    end = max(end, position)
    return _with_ellipses("".join((*pieces, html.escape(text[position:end]))), start > 0, end < len(text))
