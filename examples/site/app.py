"""A small website on a Copydesk project. docs/guides/website.md explains it.

COPYDESK_URL=… COPYDESK_TOKEN=… python examples/site/app.py --port 8000
"""

import argparse
import json
import os
import re
from contextlib import suppress
from datetime import datetime
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from string import Template
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlencode

import httpx

NAME = "The Copydesk Times"
HERE = Path(__file__).parent
LAYOUT = Template((HERE / "layout.html").read_text(encoding="utf-8"))
SITEMAP = re.compile(r"/sitemap(?:\.([0-9.-]+))?\.xml")


class Page(NamedTuple):
    body: str
    status: int = 200
    media_type: str = "text/html"
    location: str | None = None


class Site:
    def __init__(self, api: httpx.Client, address: str) -> None:
        self.api = api
        self.address = address

    def page_at(self, target: str) -> Page:
        path, _, query = target.partition("?")
        parameters = dict(parse_qsl(query))
        if path == "/style.css":
            return Page((HERE / "style.css").read_text(encoding="utf-8"), media_type="text/css")
        if path == "/robots.txt":
            return Page(f"Sitemap: {self.address}/sitemap.xml\n", media_type="text/plain")
        if sitemap := SITEMAP.fullmatch(path):
            return self.sitemap(month=sitemap[1])
        if path == "/" and not query:
            return self.front_page()
        if path == "/older":
            return self.front_page(parameters.get("after"))
        if path == "/search":
            return self.search_page(parameters.get("q", ""), parameters.get("after"))
        if path.startswith("/category/"):
            return self.category_page(unquote(path.removeprefix("/category/").rstrip("/")), parameters.get("after"))
        page = self.document_at(target)
        # `/?p=12` may be an old address, but `/?utm_source=mail` is the front page.
        return self.front_page() if page.status == 404 and path == "/" and "p" not in parameters else page

    def front_page(self, after: str | None = None) -> Page:
        answer = self.get(
            "documents/latestPublications", documentTypes="article", fields="systemdata,metadata", limit=13, after=after
        )
        teasers = "".join(map(teaser, answer.json())) or "<p>Nothing has been published yet.</p>"
        more = link_to_more(answer, "Older articles", "/older")
        return in_layout("Latest articles", f'<div class="teasers">{teasers}</div>{more}')

    def search_page(self, words: str, after: str | None) -> Page:
        answer = self.search(search=words, sort="relevance,-sortDate", highlight="true", after=after)
        more = link_to_more(answer, "More results", "/search", q=words)
        return results(f"Search for “{words}”" if words else "Search", answer, more, words)

    def category_page(self, name: str, after: str | None) -> Page:
        answer = self.search(filters=json.dumps({"key": "metadata.categories", "term": name}), after=after)
        if not answer.json():
            return notice("There is no such category", 404)
        return results(name, answer, link_to_more(answer, "Older articles", category_path(name)))

    def search(self, **parameters: Any) -> httpx.Response:
        return self.get("publications/search", fields="systemdata,metadata", limit=12, **parameters)

    def document_at(self, target: str) -> Page:
        answer = self.api.get("routing/resolve", params={"path": target})
        if answer.status_code == 301:
            return Page("", 301, location=quote(answer.json()[0]["path"]))
        if answer.status_code == 410:
            return notice("This page has been withdrawn", 410)
        if answer.status_code == 404:
            return notice("There is no such page", 404)
        document_id = answer.raise_for_status().json()[0]["resource"]["id"]
        return article(self.get(f"documents/{document_id}/latestPublication", fields="systemdata,metadata,html").json())

    def sitemap(self, month: str | None) -> Page:
        answer = self.get("sitemaps/entries" if month else "sitemaps/index", baseUrl=self.address, date=month)
        return Page(answer.text, media_type="application/xml")

    def get(self, route: str, **parameters: Any) -> httpx.Response:
        given = {name: value for name, value in parameters.items() if value is not None}
        return self.api.get(route, params=given).raise_for_status()


def results(title: str, answer: httpx.Response, more: str, words: str = "") -> Page:
    teasers = "".join(map(teaser, answer.json())) or "<p>Nothing was found.</p>"
    main = f'<h1 class="listing">{escape(title)}</h1><div class="teasers results">{teasers}</div>{more}'
    return in_layout(title, main, words=words)


def link_to_more(answer: httpx.Response, label: str, path: str, **parameters: str) -> str:
    cursor = answer.headers.get("X-Cursor")
    return (
        f'<a class="more" href="{path}?{escape(urlencode(parameters | {"after": cursor}))}">{label}</a>'
        if cursor
        else ""
    )


def category_path(name: str) -> str:
    return f"/category/{quote(name, safe='')}"


def teaser(publication: dict[str, Any]) -> str:
    system, metadata = publication["systemdata"], publication["metadata"]
    # A document that was published before its type had routing has no path yet.
    if not (path := metadata.get("routing", {}).get("path")):
        return ""
    image = metadata.get("teaserImage", {})
    # Copydesk scales the images of its own media library.
    source = image.get("url", "") + ("?w=800" if "mediaId" in image else "")
    picture = f'<img src="{escape(source)}" alt="" loading="lazy">' if source else ""
    # A highlight is HTML, which Copydesk has escaped.
    text = publication.get("highlight") or escape(metadata.get("description", ""))
    return f"""<a class="teaser" href="{quote(path)}">{picture}{dateline(publication)}
        <h2>{escape(system["title"])}</h2><p>{text}</p></a>"""


def article(publication: dict[str, Any]) -> Page:
    title, html = publication["systemdata"]["title"], publication["html"]
    heading = "" if html.startswith("<header") else f"<header><h1>{escape(title)}</h1></header>"
    is_dated = publication["systemdata"]["documentType"] == "article"
    names = publication["metadata"].get("categories", [])
    categories = "".join(f'<a href="{category_path(name)}">{escape(name)}</a>' for name in names)
    footer = f'<nav class="categories" aria-label="Categories">{categories}</nav>' if names else ""
    main = f"<article>{dateline(publication) if is_dated else ''}{heading}{html}{footer}</article>"
    return in_layout(title, main, publication["metadata"].get("description", ""))


def dateline(publication: dict[str, Any]) -> str:
    date = datetime.fromisoformat(publication["systemdata"]["visiblePublicationDate"])
    return f'<time datetime="{date.date()}">{date.day} {date:%B %Y}</time>'


def notice(text: str, status: int) -> Page:
    main = f'<article><header><h1>{text}</h1></header><p><a href="/">Go to the front page</a></p></article>'
    return in_layout(text, main)._replace(status=status)


def in_layout(title: str, main: str, description: str = "", words: str = "") -> Page:
    texts = {"title": escape(title), "description": escape(description), "words": escape(words)}
    return Page(LAYOUT.substitute(texts, name=NAME, main=main))


class Handler(BaseHTTPRequestHandler):
    site: Site

    def do_GET(self) -> None:
        try:
            # The server reads the request line as Latin-1, and some clients send UTF-8 without encoding it.
            page = self.site.page_at(self.path.encode("latin-1").decode(errors="replace"))
        except httpx.HTTPError as error:
            self.log_error("%s", error)
            is_unknown = isinstance(error, httpx.HTTPStatusError) and error.response.status_code in {400, 404}
            page = notice("There is no such page", 404) if is_unknown else notice("Please try again later", 503)
        body = page.body.encode()
        self.send_response(page.status)
        self.send_header("Content-Type", f"{page.media_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        if page.location:
            self.send_header("Location", page.location)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)

    def do_HEAD(self) -> None:
        self.do_GET()


def main() -> None:
    parser = argparse.ArgumentParser(description="Serves a Copydesk project as a website.")
    parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
    parser.add_argument("--address", help="the site's public address, for its sitemaps")
    arguments = parser.parse_args()
    url, token = os.environ.get("COPYDESK_URL"), os.environ.get("COPYDESK_TOKEN")
    if not url or not token:
        parser.error("set COPYDESK_URL, and COPYDESK_TOKEN to a token with the scope public-api:read")
    api = httpx.Client(base_url=f"{url.rstrip('/')}/api/v1", headers={"Authorization": f"Bearer {token}"}, timeout=30)
    with api, ThreadingHTTPServer(("127.0.0.1", arguments.port), Handler) as server:
        local = f"http://127.0.0.1:{server.server_port}"
        Handler.site = Site(api, (arguments.address or local).rstrip("/"))
        print(f"Serving {local}", flush=True)
        with suppress(KeyboardInterrupt):
            server.serve_forever()


if __name__ == "__main__":
    main()
