"""Cutting text into the terms that the index holds."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from copydesk.domain.search.words import ACCENTED_ENDINGS, fold, for_stemming

_SHORT = 3
_WORDS = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.lowercase()).filter(Filter.ascii_fold()).build()
# What `_WORDS` does to ASCII, four times as fast.
_ASCII_WORDS = bytes(byte if bytes([byte]).isalnum() else ord(" ") for byte in range(256)).lower()


def terms(text: str, language: str | None = None) -> list[str]:
    """With a language it gives stems, and without one the words as they are, less case and accents."""
    words = text.encode().translate(_ASCII_WORDS).decode().split() if text.isascii() else _WORDS.analyze(fold(text))
    # Accents go before stemming, or a word typed without them could get another stem.
    return stemmer(language).analyze(for_stemming(" ".join(words), language)) if language else words


@cache
def stemmer(language: str) -> TextAnalyzer:
    """Takes what `for_stemming` gives."""
    stems = TextAnalyzerBuilder(Tokenizer.whitespace()).filter(Filter.stemmer(language))
    return (stems.filter(Filter.ascii_fold()) if language in ACCENTED_ENDINGS else stems).build()


def short_pairs(in_order: Iterable[str]) -> list[str]:
    """One term for each two short ones in a row, such as `of the`, or two characters of Chinese.

    Those are the commonest in any language, so finding them as a phrase would mean reading very many positions.
    """
    return [f"{first}_{second}" for first, second in pairwise(in_order) if len(first) <= _SHORT >= len(second)]
