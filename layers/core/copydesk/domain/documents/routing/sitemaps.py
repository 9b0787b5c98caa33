"""Sitemaps, as sitemaps.org defines them: one file for each month, or several if the month is large."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import Annotated, NamedTuple
from urllib.parse import quote

from pydantic import AfterValidator, BeforeValidator, Field

from copydesk.domain import limits
from copydesk.domain.errors import Invalid, Malformed
from copydesk.domain.shapes import QueryShape, as_validator

# The protocol's limit, for a sitemap and for an index.
_MOST_ENTRIES = 50_000
# Leaves room for the XML around the entries.
_PAGE_BYTES = limits.RESPONSE_BYTES - 1000
_BASE_URL = re.compile(r"https?://[^/?#\s\x00-\x1f]+[^?#\s\x00-\x1f]*", re.IGNORECASE)
_PAGE_NAME = re.compile(r"([0-9]{4}-(?:0[1-9]|1[0-2]))(?:\.([1-9][0-9]{0,8}))?")


class PageName(NamedTuple):
    month: str
    number: int

    @classmethod
    def parse(cls, text: str) -> "PageName":
        parts = _PAGE_NAME.fullmatch(text)
        if not parts:
            raise Invalid('Must be a month, such as "2030-05", or a month and a page, such as "2030-05.2"')
        return cls(parts[1], int(parts[2] or 1))

    def __str__(self) -> str:
        return self.month if self.number == 1 else f"{self.month}.{self.number}"


def _base_url(text: str) -> str:
    """As it is written in XML."""
    if not _BASE_URL.fullmatch(text):
        raise Invalid('Must be your site\'s address, such as "https://www.example.org"')
    return escape(quote(text.rstrip("/"), safe="%/:@!$&()*+,;=[]"))


class IndexQuery(QueryShape):
    base_url: Annotated[str, Field(max_length=500), AfterValidator(as_validator(_base_url))] = Field(
        description="The website's address."
    )
    content_types: list[str] = Field(default=[], description="Only documents of these types.")
    entries_per_page: int = Field(default=20_000, ge=1, le=_MOST_ENTRIES)


class EntriesQuery(IndexQuery):
    date: Annotated[PageName, BeforeValidator(as_validator(PageName.parse), json_schema_input_type=str)] = Field(
        description="A month, or a month and a page: `2030-05`, `2030-05.2`."
    )


class Month(NamedTuple):
    """The documents with a path that were first published in one month."""

    # The latest of their last publication dates.
    modified: str
    # By document id, the length of its address.
    lengths: dict[int, int]


def pages(month: Month, query: IndexQuery) -> Iterator[list[int]]:
    """Each page's document ids. A page ends early where long addresses would make it too large for a response."""
    around = len(_entry("url", query.base_url, month.modified))
    page: list[int] = []
    size = 0
    for document_id in sorted(month.lengths):
        length = around + month.lengths[document_id]
        if len(page) == query.entries_per_page or size + length > _PAGE_BYTES:
            yield page
            page, size = [], 0
        page.append(document_id)
        size += length
    if page:
        yield page


def index_xml(months: dict[str, Month], query: IndexQuery) -> str:
    entries = [
        _entry("sitemap", f"{query.base_url}/sitemap.{PageName(name, number)}.xml", month.modified)
        for name, month in sorted(months.items())
        for number, _ in enumerate(pages(month, query), 1)
    ]
    if len(entries) > _MOST_ENTRIES or sum(map(len, entries)) > _PAGE_BYTES:
        raise Malformed({"entriesPerPage": f"Too small: one index can't name {len(entries)} sitemaps"})
    return _xml("sitemapindex", entries)


def entries_xml(addresses: Iterable[tuple[str, str]], query: IndexQuery) -> str:
    """Takes each document's address and last publication date."""
    return _xml("urlset", (_entry("url", query.base_url + address, modified) for address, modified in addresses))


def _entry(tag: str, url: str, modified: str) -> str:
    return f"<{tag}><loc>{url}</loc><lastmod>{modified}</lastmod></{tag}>\n"


def _xml(root: str, entries: Iterable[str]) -> str:
    start = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n'
    return f"{start}{''.join(entries)}</{root}>\n"
