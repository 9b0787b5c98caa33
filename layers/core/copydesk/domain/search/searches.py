"""A search as the engine takes it, and what it finds."""

from typing import NamedTuple

from copydesk.domain.search.filters import Filter
from copydesk.domain.search.keys import Value
from copydesk.domain.search.sorting import Sort
from copydesk.domain.search.subjects import Subject
from copydesk.domain.search.words import Words


class Search(NamedTuple):
    filter: Filter
    sort: Sort
    words: Words | None = None


class Hit(NamedTuple):
    subject: Subject
    # Of the subject when it was indexed.
    state: str
    sort_values: tuple[Value | None, ...]
