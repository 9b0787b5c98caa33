"""The parameters of the search routes."""

from collections.abc import Mapping, Sequence

from pydantic import Field, model_validator

from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.json_values import JsonObject
from copydesk.domain.paging import MOST_OFFSET, MOST_RESULTS, Limit
from copydesk.domain.search import bracketed_filters, keys
from copydesk.domain.search.entries import Role
from copydesk.domain.search.filters import AllOf, Filter, Term, parse_filters
from copydesk.domain.search.keys import SearchKey
from copydesk.domain.search.searches import Search
from copydesk.domain.search.sorting import Place, Sort, parse_sort
from copydesk.domain.search.words import Words
from copydesk.domain.shapes import Flag, QueryShape

DEFAULT_FIELDS = ["systemdata", "metadata", "content"]


class Paging(QueryShape):
    limit: Limit = MOST_RESULTS
    offset: int = Field(default=0, ge=0, le=MOST_OFFSET, description="Has no effect next to `after`.")
    after: str | None = Field(default=None, description="The `cursor` of the page before.")

    def place(self, sort: Sort) -> Place:
        return Place.parse(self.after, sort) if self.after else Place(skip=self.offset)


class SearchQuery(Paging, ReadOptions):
    search: str = Field(default="", description='Words that must all occur. "Quoted words" must occur exactly so.')
    content_types: list[str] = Field(default=[], description="Any of these content types.")
    categories: list[str] = Field(default=[], description="Any of these categories.")
    languages: list[str] = Field(default=[], description="Any of these locales.")
    language_group_id: str | None = Field(default=None, description="The translations of one document.")
    filters: str | None = Field(default=None, description='JSON, such as {"key": "contentType", "term": "article"}.')
    sort: list[str] = Field(
        default=[], description="Keys, or `relevance`. A leading `-` means descending. The default is `-sortDate`."
    )
    fields: list[str] = Field(
        default=[],
        description="The top-level keys to return: `systemdata,metadata,content` if left out. `id` gives only the ids.",
    )
    highlight: Flag = Field(default=False, description="Adds a passage as HTML, with the words in `<mark>`.")
    limit: Limit = 10

    @model_validator(mode="before")
    @classmethod
    def _read_bracketed_filters(cls, query: JsonObject) -> JsonObject:
        text = bracketed_filters.as_json_text(query)
        return query | {"filters": text} if text else query

    def as_search(self, role: Role, known_keys: Mapping[str, SearchKey]) -> Search:
        any_of: dict[SearchKey, Sequence[str]] = {
            keys.ROLE: [role],
            keys.CONTENT_TYPE: self.content_types,
            keys.CATEGORIES: self.categories,
            keys.LANGUAGE: self.languages,
            keys.LANGUAGE_GROUP: [self.language_group_id] if self.language_group_id else [],
        }
        parts: list[Filter] = [Term(key, tuple(map(keys.keyword, given))) for key, given in any_of.items() if given]
        if self.filters:
            parts.append(parse_filters(self.filters, known_keys))
        words = Words.parse(self.search)
        return Search(AllOf(tuple(parts)), parse_sort(self.sort, known_keys, has_words=words is not None), words)
