"""Words and filters as Tantivy queries."""

from collections.abc import Iterable

from tantivy import FieldType, Occur, Query

from copydesk.domain.search.filters import AllOf, AnyOf, Bound, Filter, Not, Range, Term
from copydesk.domain.search.searches import Search
from copydesk.domain.search.words import Words
from copydesk.storage.search.engine.analysis import short_pairs, terms
from copydesk.storage.search.engine.fields import TEXT, TEXT_PAIRS, TITLE, Fields, encode, with_stems

_WEIGHTS = {TITLE: 4.0, TEXT: 1.0}


def query_for(fields: Fields, search: Search) -> Query:
    if search.words is None:
        return _filter(fields, search.filter)
    return narrowed(fields, _words(fields, search.words), search.filter)


def narrowed(fields: Fields, query: Query, by: Filter) -> Query:
    """With the same scores."""
    return _all([query, Query.const_score_query(_filter(fields, by), 0.0)])


def _all(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Must, query) for query in queries])


def _any(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Should, query) for query in queries])


def _words(fields: Fields, words: Words) -> Query:
    """Text with no word in it, such as `?!`, finds nothing."""
    loose = [_word(fields, word) for word in dict.fromkeys(terms(words.loose))]
    return _all([*loose, *(_exactly(fields, phrase) for phrase in map(terms, words.phrases) if phrase)])


def _word(fields: Fields, word: str) -> Query:
    """An entry has stems in its own language only. The word as it was typed scores on top of its stem."""
    stems = (
        Query.boost_query(Query.term_query(fields.schema, with_stems(field, language), stem, "freq"), weight)
        for language in fields.layout.languages
        for stem in terms(word, language)
        for field, weight in _WEIGHTS.items()
    )
    return _any([_exactly(fields, [word]), *stems])


def _exactly(fields: Fields, phrase: list[str]) -> Query:
    def within(field: str) -> Query:
        if len(phrase) == 1:
            return Query.term_query(fields.schema, field, phrase[0], "freq")
        if len(phrase) == 2 and field == TEXT and (pairs := short_pairs(phrase)):
            return Query.term_query(fields.schema, TEXT_PAIRS, pairs[0], "freq")
        return Query.phrase_query(fields.schema, field, [*phrase])

    return _any(Query.boost_query(within(field), weight) for field, weight in _WEIGHTS.items())


def _filter(fields: Fields, node: Filter) -> Query:
    match node:
        case Term(key, (value,)):
            return Query.term_query(fields.schema, fields.of_key[key], encode(value), "basic")
        case Term(key, values):
            return Query.term_set_query(fields.schema, fields.of_key[key], [encode(value) for value in values])
        case Range():
            return _range(fields, node)
        case AllOf(parts):
            return _all(_filter(fields, part) for part in parts) if parts else Query.all_query()
        case AnyOf(parts):
            return _any(_filter(fields, part) for part in parts)
        case Not(part):
            return Query.boolean_query([(Occur.Must, Query.all_query()), (Occur.MustNot, _filter(fields, part))])


def _range(fields: Fields, node: Range) -> Query:
    field, low, high = fields.of_key[node.key], node.low, node.high
    if low is None and high is None:
        return Query.exists_query(field)
    includes_low, includes_high = (bound is None or bound.is_included for bound in (low, high))
    if node.key.is_text:
        ends = f"{'[' if includes_low else '{'}{_end(low)} TO {_end(high)}{']' if includes_high else '}'}"
        return fields.parser.parse_query(f"{field}:{ends}")
    lowest, highest = (float(bound.value) if bound else None for bound in (low, high))
    return Query.range_query(fields.schema, field, FieldType.Float, lowest, highest, includes_low, includes_high)


def _end(bound: Bound | None) -> str:
    return str(encode(bound.value)) if bound else "*"
