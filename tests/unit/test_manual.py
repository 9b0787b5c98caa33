"""Every link in the README and the manual leads somewhere, and the index lists every page."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
INDEX = ROOT / "docs/README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def anchors(page):
    """The ids that GitHub gives to the page's headings."""
    found = set()
    for opening, heading in zip(tokens(page), tokens(page)[1:], strict=False):
        if opening.type == "heading_open":
            text = "".join(child.content for child in heading.children)
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            candidates = (anchor, *(f"{anchor}-{number}" for number in range(1, len(found) + 1)))
            found.add(next(candidate for candidate in candidates if candidate not in found))
    return found


def links(page):
    """The file and the anchor of each relative link and image."""
    for token in tokens(page):
        for child in token.children or ():
            address = child.attrs.get("href") or child.attrs.get("src")
            if address and not (parts := urlsplit(address)).scheme:
                yield (page.parent / unquote(parts.path)).resolve() if parts.path else page, unquote(parts.fragment)


def broken_links(page):
    return [
        f"{target.name}#{anchor}" if anchor else target.name
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


def test_every_link_leads_somewhere():
    broken = {str(page.relative_to(ROOT)): broken_links(page) for page in [ROOT / "README.md", *PAGES]}
    assert {page: targets for page, targets in broken.items() if targets} == {}


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n\n[1](#a-b-c) [2](page.md#d) ![3](gone.png) `[4](code.md)`\n\n```\n# d\n```\n")
    assert broken_links(page) == ["page.md#d", "gone.png"]


def test_the_index_lists_every_page():
    assert set(PAGES) - {target for target, _ in links(INDEX)} == {INDEX}
