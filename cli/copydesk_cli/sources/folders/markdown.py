"""Markdown as HTML, with GitHub's extensions."""

import re
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from copydesk.domain.errors import Invalid
from copydesk_cli.sources.model import Findings

_BACK_LINK = re.compile(r' ?<a href="#fnref[^"]*" class="footnote-backref">[^<]*</a>')
# `## Tides {#tides}`, as Hugo and Jekyll read it.
_HEADING_ID = re.compile(r'(<h\d) id="[^"]*">(.*?) ?\{:? ?#([\w-]+) ?\}(?=</h\d>)')
_ROW_DIVIDER = re.compile(r"(?<!\\)\|")


def to_html(text: str, findings: Findings, place: str) -> str:
    state: dict[str, Any] = {}
    try:
        tokens = _parser().parse(text, state)
        markup: str = _parser().renderer.render(tokens, _parser().options, state)
    except RecursionError:
        raise Invalid("Its lists or quotes are nested hundreds of levels deep") from None
    notes = state.get("footnotes", {}).get("refs", {})
    findings.leave_out("footnotes that nothing refers to", count=list(notes.values()).count(-1))
    lines = text.split("\n")
    for start, end in (token.map for token in tokens if token.type == "table_open" and token.map):
        widths = [len(_ROW_DIVIDER.split(line.strip(" \t>").strip("|"))) for line in lines[start:end]]
        if max(widths) > widths[0]:
            findings.leave_out("table cells beyond the last column", place)
    return _HEADING_ID.sub(r'\1 id="\3">\2', _BACK_LINK.sub("", markup))


@cache
def _parser() -> MarkdownIt:
    # The parser drops whatever is nested beyond its limit, so Python's own is to be met first.
    parser = MarkdownIt("commonmark", {"maxNesting": 10_000}).enable(["table", "strikethrough"])
    return parser.use(footnote_plugin).use(deflist_plugin).use(tasklists_plugin).use(anchors_plugin, max_level=6)
