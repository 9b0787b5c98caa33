"""Cutting text into the terms that the index holds."""

from functools import cache

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

from copydesk.domain.search.words import fold


@cache
def analyzer(language: str | None) -> TextAnalyzer:
    """Takes folded text. With a language it gives stems, and without one the words as they are."""
    # Accents go before stemming, or a word typed without them could get another stem.
    builder = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.lowercase()).filter(Filter.ascii_fold())
    return (builder.filter(Filter.stemmer(language)) if language else builder).build()


def terms(text: str, language: str | None = None) -> list[str]:
    return analyzer(language).analyze(fold(text))
