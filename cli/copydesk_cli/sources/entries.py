"""An article as an import entry, in the project's own terms."""

import hashlib
import textwrap
from collections.abc import Iterator

from copydesk.domain import limits
from copydesk.domain.content import tree
from copydesk.domain.documents.routing.rules import routing_of
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject, dump_json, without_nulls
from copydesk.domain.projects.config.rules import Config
from copydesk_cli.sources.mapping import Mapping
from copydesk_cli.sources.markup.flow import component, escape
from copydesk_cli.sources.markup.parsing import plain_text
from copydesk_cli.sources.model import Article, Findings
from copydesk_cli.sources.needs import Needs

# Ends the checksum of an article that its source keeps back, so that a later run knows what this one was told.
WITHHELD_MARK = "-withheld"

_FIRST_WORDS_CHARACTERS = 60


class EntryMaker:
    def __init__(self, config: Config, mapping: Mapping, findings: Findings, now: Instant) -> None:
        self._config, self._mapping, self._findings, self._now = config, mapping, findings, now
        self._types_with_paths = routing_of(config).by_type
        self.needs = Needs()

    def entry(self, article: Article) -> JsonObject:
        kind, title = self._mapping.content_type(article.content_type), article.title or _first_words(article)
        header = [component("header", title=escape(article.title))] if article.title else []
        self.needs.content_types.setdefault(kind, "page" if article.content_type == "page" else "article")
        self.needs.add_content(kind, header + article.content)
        paths = list(dict.fromkeys(article.former_paths))
        self._findings.leave_out("old addresses beyond the limit", count=len(paths[limits.FORMER_PATHS :]))
        if paths and kind not in self._types_with_paths:
            self._findings.warn(f'The content type "{kind}" has no routing, so old addresses have no path to lead to')
        entry = {
            "title": title,
            "contentType": kind,
            "metadata": self._metadata(article, kind, title),
            "content": self._mapping.content(header + article.content),
            "formerPaths": paths[: limits.FORMER_PATHS] or None,
        }
        is_withheld = article.status == "withheld" or bool(article.expires and article.expires <= self._now)
        publishing = self._publishing(article, is_draft=is_withheld or article.status == "draft")
        return with_checksum({"id": article.id, **without_nulls(entry), **publishing}, is_withheld=is_withheld)

    def _metadata(self, article: Article, kind: str, title: str) -> JsonObject:
        metadata: JsonObject = {}
        rules = self._config.content_types.get(kind)
        # This is a copy of the document's own title, so a project that has no use for it need not add it.
        if (handle := self._mapping.handle("title")) and (rules is None or handle in rules.metadata):
            metadata[handle] = title
            self.needs.metadata.add((kind, "title", "str"))
        for name, value in article.metadata.items():
            if value in (None, "", []):
                continue
            if (handle := self._mapping.handle(name)) is None:
                self._findings.leave_out("metadata that the mapping leaves out", name)
            elif handle not in metadata:
                metadata[handle] = value
                self.needs.metadata.add((kind, name, type(value).__name__))
            elif isinstance(value, list) and isinstance(metadata[handle], list):
                metadata[handle] = list(dict.fromkeys(metadata[handle] + value))
            else:
                self._findings.leave_out("metadata that is mapped to a property in use", name)
        return metadata

    def _publishing(self, article: Article, *, is_draft: bool) -> JsonObject:
        # A later run must not undo what editors have done since.
        flags = {"onlyOverwriteUntouched": True}
        first = article.date or article.modified
        if is_draft:
            self._findings.leave_out("dates of drafts", count=int(first is not None))
            return {"flags": flags}
        control: JsonObject = {"unpublishSchedule": {"date": article.expires}} if article.expires else {}
        if article.status == "due" and article.date and article.date > self._now:
            control["publishSchedule"] = {"date": article.date}
        elif first:
            last = max(first, article.modified or first)
            control |= {"firstPublicationDate": first, "significantPublicationDate": first, "lastPublicationDate": last}
        return {"flags": {"autoPublish": True} | flags} | ({"publishControl": control} if control else {})


def with_checksum(entry: JsonObject, *, is_withheld: bool) -> JsonObject:
    rest = {key: value for key, value in entry.items() if key != "checksum"}
    checksum = hashlib.sha256(dump_json(rest)).hexdigest() + (WITHHELD_MARK if is_withheld else "")
    return {"id": entry["id"], "checksum": checksum} | rest


def _first_words(article: Article) -> str:
    text = next(filter(None, _texts(article)), "")[: 4 * _FIRST_WORDS_CHARACTERS]
    # Some scripts have no spaces to cut at.
    first, *rest = textwrap.wrap(text, _FIRST_WORDS_CHARACTERS, break_on_hyphens=False) or [f"Untitled {article.id}"]
    return first + ("…" if rest else "")


def _texts(article: Article) -> Iterator[str]:
    for one in tree.walk(article.content):
        yield from (plain_text(value) for value in one.get("content", {}).values() if isinstance(value, str))
