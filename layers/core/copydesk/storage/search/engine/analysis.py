"""Cutting text into the terms that the index holds."""

from collections.abc import Iterable
from functools import cache

from tantivy import Filter, TextAnalyzerBuilder, Tokenizer

from copydesk.domain.search.words import ACCENTED_ENDINGS, fold, for_stemming

_SHORT = 3
# For each language, about 8 MB.
_REMEMBERED_STEMS, _LONGEST_REMEMBERED = 50_000, 30
_WORDS = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.lowercase()).filter(Filter.ascii_fold()).build()
# What `_WORDS` does to ASCII, four times as fast.
_ASCII_WORDS = bytes(byte if bytes([byte]).isalnum() else ord(" ") for byte in range(256)).lower()


def terms(text: str, language: str | None = None) -> list[str]:
    """With a language it gives stems, and without one the words as they are, less case and accents."""
    words = text.encode().translate(_ASCII_WORDS).decode().split() if text.isascii() else _WORDS.analyze(fold(text))
    # Accents go before stemming, or a word typed without them could get another stem.
    return stems(words, language) if language else words


def stems(words: Iterable[str], language: str) -> list[str]:
    """Takes what `terms` gives without a language."""
    return list(map(_stems_in(language).__getitem__, words))


class _Stems(dict[str, str]):
    """Stemming a word takes five times as long as looking it up, and most words have been seen before."""

    def __init__(self, language: str) -> None:
        builder = TextAnalyzerBuilder(Tokenizer.raw()).filter(Filter.stemmer(language))
        self._stemmer = (builder.filter(Filter.ascii_fold()) if language in ACCENTED_ENDINGS else builder).build()
        self._language = language

    def __missing__(self, word: str) -> str:
        (stem,) = self._stemmer.analyze(for_stemming(word, self._language))
        if len(self) >= _REMEMBERED_STEMS:
            self.clear()
        if len(word) <= _LONGEST_REMEMBERED:
            self[word] = stem
        return stem


_stems_in = cache(_Stems)


def short_pairs(in_order: Iterable[str]) -> list[str]:
    """One term for each two short ones in a row, such as `of the`, or two characters of Chinese.

    Those are the commonest in any language, so finding them as a phrase would mean reading very many positions.
    """
    pairs, short_before = [], ""
    for term in in_order:
        if len(term) > _SHORT:
            short_before = ""
            continue
        if short_before:
            pairs.append(f"{short_before}_{term}")
        short_before = term
    return pairs
