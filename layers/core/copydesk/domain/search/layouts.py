"""The shape of an index, which is fixed when it is built."""

from typing import NamedTuple

from copydesk.domain.search.keys import SearchKey


class Layout(NamedTuple):
    keys: tuple[SearchKey, ...]
    # Those in which words are stemmed.
    languages: tuple[str, ...]
    # An index whose digest differs from the config's is out of date.
    digest: str
