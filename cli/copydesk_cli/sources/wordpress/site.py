"""What a post needs to know of the rest of its export: authors, attachments, and the other posts' addresses."""

import html
from typing import NamedTuple
from urllib.parse import parse_qs, unquote

from copydesk_cli.sources import addresses
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.wordpress.export_file import Item

_ID_PARAMETERS = ("p", "page_id")


class Attachment(NamedTuple):
    url: str
    alt: str
    # HTML.
    caption: str


class Site:
    def __init__(self, index: DiskMap, post_types: frozenset[str]) -> None:
        self._index = index
        self._post_types = post_types | {"post", "page"}
        self._hosts: set[str] = set()
        self._author_names: dict[str, str] = {}
        self.url = ""

    def has_wanted_type(self, item: Item) -> bool:
        return (item["wp:post_type"] or "post") in self._post_types

    def is_wanted(self, item: Item) -> bool:
        return self.has_wanted_type(item) and item["wp:status"] not in {"trash", "auto-draft"}

    def add_channel(self, channel: Item) -> None:
        self.url = channel["wp:base_blog_url"] or channel["link"]
        self._hosts.update(filter(None, map(_host, (channel["link"], channel["wp:base_blog_url"]))))
        for author in channel.all("wp:author"):
            if name := author.get("wp:author_display_name", "").strip():
                self._author_names[author.get("wp:author_login", "").strip()] = name

    def add(self, item: Item) -> None:
        post_id, kind = item["wp:post_id"], item["wp:post_type"]
        self._index.add(f"wanted {post_id}", self.is_wanted(item))
        if self.is_wanted(item):
            self._hosts.update(filter(None, [_host(item["link"])]))
            # A draft may have the address of a public post, and must not take its links.
            rank = "public" if item["wp:status"] == "publish" else "other"
            for address in old_addresses(item):
                self._index.add(f"{rank} {_key(address)}", post_id)
            if kind == "page" and item["wp:status"] in {"publish", "future"}:
                self._index.add(f"slug {item['wp:post_name']} {post_id:>20}", post_id)
        elif kind == "attachment":
            alt = dict(item.custom_fields).get("_wp_attachment_image_alt", "")
            attachment = Attachment(item["wp:attachment_url"] or item["guid"], alt, item["excerpt:encoded"])
            self._index.add(f"attachment {post_id}", attachment)
            if addresses.has_size_in_name(path := addresses.path_of(attachment.url)):
                self._index.add(f"original {path}", True)
            self._index.add(f"child {item['wp:post_parent']} {item['wp:menu_order']:>9} {post_id:>20}", attachment)
        elif kind == "wp_block" and item["wp:status"] == "publish" and not item["wp:post_password"]:
            self._index.add(f"pattern {post_id}", item["content:encoded"])

    def author_name(self, login: str) -> str:
        return html.unescape(self._author_names.get(login, login))

    def slug(self, item: Item) -> str:
        """Pages under different parents may share a slug. Here only the oldest keeps it, as paths are made from it."""
        slug, post_id = unquote(item["wp:post_name"]), item["wp:post_id"]
        sharing = self._index.starting_with(f"slug {item['wp:post_name']} ") if item["wp:post_type"] == "page" else []
        return f"{slug}-{post_id}" if slug and post_id in sharing[1:] else slug

    def attachment(self, post_id: str) -> Attachment | None:
        found = self._index.get(f"attachment {post_id.strip()}")
        return Attachment(*found) if found else None

    def is_original(self, address: str, base: str) -> bool:
        """Whether a picture with a size in its name was uploaded under that name."""
        return addresses.has_size_in_name(address) and bool(
            self._index.get(f"original {addresses.path_of(address, base)}")
        )

    def pictures_of(self, post_id: str) -> list[Attachment]:
        children = (Attachment(*found) for found in self._index.starting_with(f"child {post_id} "))
        return [child for child in children if addresses.path_of(child.url).lower().endswith(addresses.PICTURES)]

    def pattern(self, post_id: str) -> str | None:
        """The content of a synced pattern, which used to be called a reusable block."""
        content: str | None = self._index.get(f"pattern {post_id}")
        return content

    def find_post(self, address: str, base: str) -> str | None:
        parts = addresses.split(address, base)
        if address.startswith("#") or parts.scheme not in {"", "http", "https"}:
            return None
        if parts.hostname and _host(parts.geturl()) not in self._hosts:
            return None
        query = parse_qs(parts.query)
        if post_id := next((query[name][0] for name in _ID_PARAMETERS if name in query), None):
            # An id that isn't in this file may be in another part of the same export.
            return post_id if post_id.isdecimal() and self._index.get(f"wanted {post_id}") is not False else None
        keys = (_key(parts.geturl()), addresses.path_of(parts.geturl()).lower())
        found = (self._index.get(f"{rank} {key}") for rank in ("public", "other") for key in keys if key)
        return next(filter(None, found), None)


def old_addresses(item: Item) -> list[str]:
    """The paths at which WordPress showed a post. It also redirects from the slugs that the post once had."""
    post_id, slug = item["wp:post_id"], item["wp:post_name"]
    link = addresses.former_path(item["link"])
    before, found, after = link.rpartition(f"/{slug}")
    renamed = [f"{before}/{old.strip()}{after}" for key, old in item.custom_fields if key == "_wp_old_slug"]
    by_id = [f"/?p={post_id}", *([f"/?page_id={post_id}"] if item["wp:post_type"] == "page" else [])]
    return list(dict.fromkeys(path for path in (link, *by_id, *(renamed if slug and found else [])) if path != "/"))


def _key(address: str) -> str:
    query = addresses.split(address).query
    return addresses.path_of(address).lower() + (f"?{query}" if query else "")


def _host(address: str) -> str:
    return (addresses.split(address).hostname or "").removeprefix("www.")
