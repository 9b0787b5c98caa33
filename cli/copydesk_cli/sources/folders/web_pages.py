"""An HTML file, which may be a whole page with a head, a menu and a footer around its article."""

import re

from selectolax.lexbor import LexborHTMLParser, LexborNode

from copydesk.domain.json_values import JsonObject
from copydesk_cli.sources.markup.flow import escape
from copydesk_cli.sources.model import Findings

# The front matter that each `<meta>` stands for.
_META = {
    "description": "description",
    "author": "author",
    "keywords": "tags",
    "date": "date",
    "article:published_time": "date",
    "article:modified_time": "modified",
}
_PROSE = {"p", "h1", "blockquote", "figure", "pre", "table"}
_BEFORE_SITE_NAME = re.compile(r"\s+(?:[-–—·•»«/]|::)\s+|\s*[|｜]\s*|:\s+")


def head_fields(page: LexborHTMLParser) -> JsonObject:
    """What the page says of itself, as front matter."""
    fields: JsonObject = {}
    for meta in page.css("meta[content]"):
        name = (meta.attributes.get("name") or meta.attributes.get("property") or "").lower()
        if name in _META and meta.attributes["content"]:
            fields[_META[name]] = meta.attributes["content"]
    if (time := page.css_first("article time[datetime]")) and (time.attributes["datetime"] or "")[:4].isdecimal():
        fields.setdefault("date", time.attributes["datetime"])
    if (canonical := page.css_first('link[rel="canonical"][href]')) and canonical.attributes["href"]:
        fields["url"] = canonical.attributes["href"]
    if (title := page.css_first("head > title")) and (text := " ".join(title.text().split())):
        # A page's title often adds the site's name to its headline.
        headlines = (" ".join(heading.text().split()) for heading in page.css("main h1, article h1") or page.css("h1"))
        fields["title"] = escape(next((headline for headline in headlines if _is_part(headline, text)), text))
    elif (
        (heading := page.css_first("h1"))
        and page.css_first("main, article")
        and not page.css_first("main h1, article h1")
    ):
        fields["title"] = escape(" ".join(heading.text().split()))
    return fields


def _is_part(headline: str, title: str) -> bool:
    """Whether it is a whole part of the title, as in `Rain | The Post`, and not in `Rain in Bern`."""
    whole, part = (f"|{_BEFORE_SITE_NAME.sub('|', text)}|" for text in (title, headline))
    return bool(headline) and part in whole


def main_part(page: LexborHTMLParser, findings: Findings) -> LexborNode | None:
    body = page.body
    if body is None:
        findings.leave_out("frames")
        return None
    mains, articles = page.css("main"), page.css("article")
    part = mains[0] if len(mains) == 1 else articles[0] if len(articles) == 1 else body
    if part.tag == "article" and part.parent and any(one.tag in _PROSE for one in part.parent.iter()):
        # The page's text goes on around it.
        part = body if part.parent.tag == "body" else part.parent
    if part is not body and "".join(part.text().split()) != "".join(body.text().split()):
        findings.leave_out("menus, headers and footers around a page's article")
    if part is body:
        for menu in page.css("body > nav, body > header nav, body > footer nav")[::-1]:
            findings.leave_out("menus")
            menu.decompose()
    return part
