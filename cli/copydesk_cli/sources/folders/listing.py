"""A folder's articles, and which of them an address leads to."""

import posixpath
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from copydesk.domain.imports.drop_keys import is_litter
from copydesk_cli.sources import addresses
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.folders.generators import Generator
from copydesk_cli.sources.model import Findings

MARKDOWN = {".md", ".markdown", ".mdown", ".mkd", ".mkdn"}
HTML = {".html", ".htm", ".xhtml"}
# As Jekyll names its posts.
DATED_NAME = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)-(.+)")

# Generators' templates, their output and their libraries.
_NO_ARTICLES = {"_includes", "_layouts", "_site", "node_modules"}
_INDEX = re.compile(r"(?:\A|/)(?:_?index|readme)\Z", re.IGNORECASE)


def article_files(folder: Path, generator: Generator, findings: Findings, within: str = "") -> Iterator[Path]:
    for child in sorted(folder.iterdir()):
        suffix = child.suffix.lower()
        if is_litter(child.name):
            continue
        if child.name.startswith(".") or child.name in _NO_ARTICLES or child.is_symlink():
            findings.leave_out("hidden files, links and template folders", child.name)
        elif generator.passes_over(within + child.name):
            findings.leave_out("files and folders that are not the site's content", within + child.name)
        elif child.is_dir():
            yield from article_files(child, generator, findings, f"{within}{child.name}/")
        elif suffix in MARKDOWN | HTML and child.is_file():
            yield child
        elif suffix not in addresses.PICTURES:
            findings.leave_out("other files", suffix or child.name)


def id_of(name: str) -> str:
    """macOS stores accents apart from their letters, which must not make another document."""
    stem, suffix = posixpath.splitext(name)
    return unicodedata.normalize("NFC", stem if suffix.lower() in MARKDOWN | HTML else name)


def base_of(name: str) -> str:
    """A file's path as an address, for its relative links to start from."""
    return "/" + quote(name)


class Links:
    def __init__(self, index: DiskMap) -> None:
        self._index = index

    def add_file(self, name: str, site_path: str) -> None:
        article_id = id_of(name)
        for path in {name, site_path}:
            self._index.add(f"path {_key(path)}", article_id)
        self._index.add(f"name {posixpath.basename(_key(name))} {article_id}", article_id)
        if dated := DATED_NAME.fullmatch(posixpath.basename(article_id)):
            self._index.add(f"dated {'/'.join(dated.groups())}", article_id)

    def add_former_path(self, name: str, address: str) -> None:
        self._index.add(f"path {_key(addresses.path_of(address))}", id_of(name))
        if host := addresses.split(address).hostname:
            self._index.add(f"host {host}", True)

    def find(self, address: str, name: str) -> str | None:
        """The id of the article that an address in the file `name` leads to."""
        parts = addresses.split(address)
        if parts.scheme or parts.netloc:
            if not self._index.get(f"host {parts.hostname}"):
                return None
        elif not parts.path:
            return None
        key = _key(addresses.path_of(address, base_of(name)))
        found: str | None = self._index.get(f"path {key}") or self._index.get(f"dated {'/'.join(key.split('/')[-4:])}")
        return found

    def address_of(self, reference: str) -> str:
        """For a template tag, which names a file by its path in the site, or by its name alone."""
        path, mark, fragment = reference.partition("#")
        key = _key(path.strip("/"))
        named = self._index.starting_with(f"name {posixpath.basename(key)} ")
        fitting = [one for one in named if f"/{_key(one)}".endswith(f"/{key}") or f"/{key}".endswith(f"/{_key(one)}")]
        return base_of(fitting[0]) + mark + fragment if len(fitting) == 1 else reference


def _key(path: str) -> str:
    """`news/a.md`, `news/a.html`, `news/a/` and `news/a/index.md` are one page."""
    return _INDEX.sub("", id_of(path))
