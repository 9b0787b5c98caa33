"""The reader of folders. One file alone is read as a folder that holds only it."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import JsonObject
from copydesk_cli.sources import dates, text_files
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.folders import front_matter, listing, markdown, web_pages
from copydesk_cli.sources.folders.generators import Generator
from copydesk_cli.sources.folders.listing import Links
from copydesk_cli.sources.folders.template_tags import TemplateTags, site_settings
from copydesk_cli.sources.markup import parsing
from copydesk_cli.sources.markup.converter import Converter
from copydesk_cli.sources.model import Article, Failure, Findings, Reading

_DECLARED_CHARSET = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)=["']?([\w.-]+)""", re.IGNORECASE)
_FILE_BYTES = 16_000_000


def read(path: Path, reading: Reading) -> Iterator[Article | Failure]:
    folder = path if path.is_dir() else path.parent
    generator = Generator(folder)
    files = listing.article_files(path, generator, reading.findings) if path.is_dir() else [path]
    names = [file.relative_to(folder).as_posix() for file in files]
    if not names:
        raise Invalid("The folder holds no Markdown or HTML files")
    with closing(DiskMap()) as index:
        links = Links(index)
        tags = TemplateTags(links.address_of, site_settings(folder), reading.findings)
        for name in filter(_is_text, names):
            links.add_file(name, generator.site_path(name))
        for name in filter(_is_text, names):
            # The second pass reports what is wrong with it.
            with suppress(Invalid):
                fields, text = _load(folder, name, replace(reading, findings=Findings()))
                generator.note(name, fields)
                if _is_html(name) and "canonical" in text:
                    fields = web_pages.head_fields(parsing.parse(text)) | fields
                for address in front_matter.former_paths(fields):
                    links.add_former_path(name, address)
        for name in names:
            try:
                yield _article(folder, name, generator.inherited(name), links, tags, reading)
            except Invalid as error:
                yield Failure(name.encode(errors="backslashreplace").decode(), str(error))


def _load(folder: Path, name: str, reading: Reading) -> tuple[JsonObject, str]:
    path = folder / name
    if not _is_text(name):
        raise Invalid("The file's name is not UTF-8: rename it")
    try:
        if path.stat().st_size > _FILE_BYTES:
            raise Invalid(f"The file is larger than {_FILE_BYTES:,} bytes")
        charset = text_files.charset_of(path, reading, _DECLARED_CHARSET if _is_html(name) else None, name)
        with text_files.open_text(path, charset) as file:
            text = file.read().removeprefix("\ufeff")
    except OSError as error:
        raise Invalid(f"Can't be read: {error.strerror}") from None
    return front_matter.split(text_files.checked(text, charset, reading.findings))


def _article(
    folder: Path, name: str, inherited: JsonObject, links: Links, tags: TemplateTags, reading: Reading
) -> Article:
    fields, text = _load(folder, name, reading)
    converter = Converter(reading.findings, name, lambda address: links.find(address, name))
    article = Article(name, listing.id_of(name), "", [], images=converter.images, base=listing.base_of(name))
    text = tags.replace(text, name)
    if _is_html(name):
        page = parsing.parse(text)
        if not fields:
            article.former_paths.append(article.base)
        fields = web_pages.head_fields(page) | fields
        part = web_pages.main_part(page, reading.findings)
        article.content = converter.convert_tree(part) if part else []
    else:
        converter.titles_are_captions = True
        article.content = converter.convert(markdown.to_html(text, reading.findings, name))
    if folder.resolve().name == "_drafts" or {"_drafts", "drafts"}.intersection(name.split("/")):
        article.status = "withheld"
    elif reading.publish:
        article.status = "due"
    _apply_file_name(article, reading)
    if listing.DATED_NAME.fullmatch(posixpath.basename(name)) and (
        "layout" in fields or "_posts" in (folder / name).resolve().parts
    ):
        fields = front_matter.as_jekyll_reads(fields)
    front_matter.apply(front_matter.privacy_in(inherited) | fields, article, reading)
    _take_headline(article)
    if not article.title and not article.content:
        raise Invalid("The file has neither a title nor any text")
    return article


def _apply_file_name(article: Article, reading: Reading) -> None:
    parent, slug = posixpath.split(article.id)
    if slug.lower() in {"index", "_index"} and parent:
        slug = posixpath.basename(parent)
    if dated := listing.DATED_NAME.fullmatch(slug):
        with suppress(Invalid):
            article.date = dates.instant_of("-".join(dated.groups()[:3]), reading, article.place)
            slug = dated[4]
    article.metadata["slug"] = slug


def _take_headline(article: Article) -> None:
    """A first-level heading at the top is the title, unless the file has another."""
    first = article.content[0] if article.content else {}
    if first.get("component") == "heading-1":
        headline = parsing.text_of_editable(first["content"]["text"])
        if article.title in {"", headline}:
            article.title = headline
            del article.content[0]


def _is_html(name: str) -> bool:
    return posixpath.splitext(name)[1].lower() not in listing.MARKDOWN


def _is_text(name: str) -> bool:
    return name.encode(errors="ignore").decode() == name
