"""The images that a source uses: finding their files, and putting the media library's entries in their place."""

import hashlib
import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from copydesk.domain import limits
from copydesk.domain.json_values import Json, JsonObject
from copydesk_cli.sources import addresses
from copydesk_cli.sources.markup.flow import escape_attribute
from copydesk_cli.sources.model import Article, Findings

_INLINE = re.compile(r'(<img\s(?:[^<>"]|"[^"]*")*?(?<=\s)src=")([^"]*)')


@dataclass
class Pictures:
    findings: Findings
    # The source's own folder, if it is one, and that of --media.
    folder: Path | None = None
    media: Path | None = None
    fetches: bool = False
    # What is to be uploaded and what is to be fetched, by external id.
    files: dict[str, Path] = field(default_factory=dict)
    urls: dict[str, str] = field(default_factory=dict)

    def find(self, article: Article) -> dict[str, str]:
        """The external id for each of its images' addresses that has one."""
        found = {address: self._find(address, article) for address in article.images if not address.startswith("data:")}
        return {address: external_id for address, external_id in found.items() if external_id}

    def _find(self, address: str, article: Article) -> str | None:
        base, is_original = article.base, address in article.originals
        parts, path = addresses.split(address, base), addresses.path_of(address, base)
        for folder, name in self._candidates(path, is_local=not parts.netloc, is_original=is_original):
            if file := _picture_at(folder, name):
                # The source's folder and that of --media may each have a file of this name.
                external_id = name if self.files.get(name, file) == file else f"other/{name}"
                self.files[external_id] = file
                return external_id
        if self.fetches and parts.netloc and parts.scheme in {"", "http", "https"}:
            url = parts._replace(scheme=parts.scheme or "https", fragment="").geturl()
            fits = len(url.encode()) <= limits.EXTERNAL_ID_BYTES
            external_id = url if fits else hashlib.sha256(url.encode()).hexdigest()
            self.urls[external_id] = url
            return external_id
        if self.media or self.fetches or (self.folder and not parts.netloc):
            self.findings.leave_out("images not found", address)
        else:
            self.findings.warn(
                "Images keep their old addresses. To bring them along, import with --media or --fetch-media"
            )
        return None

    def _candidates(self, path: str, *, is_local: bool, is_original: bool) -> Iterator[tuple[Path, str]]:
        if self.folder and is_local:
            # Hugo serves its folder `static` at the site's root.
            yield from ((self.folder, path), (self.folder, f"static/{path}"))
        if self.media:
            segments = path.split("/")
            for name in ("/".join(segments[start:]) for start in range(len(segments))):
                if not is_original:
                    yield self.media, addresses.original_of(name)
                yield self.media, name


def place(value: Json, external_ids: dict[str, str], urls: dict[str, str]) -> Json:
    """A copy in which images name the library's entries. Both tables are by the address that an image had."""
    if isinstance(value, list):
        return [place(one, external_ids, urls) for one in value]
    if isinstance(value, str) and "<img" in value:

        def readdressed(tag: re.Match[str]) -> str:
            url = urls.get(html.unescape(tag[2]))
            return tag[1] + escape_attribute(url) if url else tag[0]

        return _INLINE.sub(readdressed, value)
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("url"), str) and value["url"] in external_ids:
        rest: JsonObject = {key: held for key, held in value.items() if key != "url"}
        return {"externalId": external_ids[value["url"]]} | rest
    return {key: held if key == "data" else place(held, external_ids, urls) for key, held in value.items()}


def _picture_at(folder: Path, name: str) -> Path | None:
    """An address is the source's text, so it must not lead out of the folder, nor to a file that is no picture."""
    if not name.lower().endswith(addresses.PICTURES):
        return None
    for spelling in dict.fromkeys((name, unicodedata.normalize("NFD", name))):
        try:
            if (file := folder / spelling).is_file() and file.resolve().is_relative_to(folder.resolve()):
                return file
        except (OSError, ValueError):
            return None
    return None
