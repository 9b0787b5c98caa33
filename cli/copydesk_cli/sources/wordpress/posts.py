"""The reader of WordPress exports."""

import html
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from copydesk.domain.errors import Invalid, within
from copydesk.domain.instants import Instant
from copydesk_cli.sources import dates, text_files, values
from copydesk_cli.sources.disk_map import DiskMap
from copydesk_cli.sources.markup.converter import Converter, Newlines
from copydesk_cli.sources.markup.figures import image_value
from copydesk_cli.sources.markup.parsing import plain_text
from copydesk_cli.sources.model import Article, Failure, Findings, Reading
from copydesk_cli.sources.wordpress import blocks, export_file, shortcodes
from copydesk_cli.sources.wordpress.export_file import Item, Piece
from copydesk_cli.sources.wordpress.restrictions import restriction_of
from copydesk_cli.sources.wordpress.site import Site, old_addresses

_DECLARED_CHARSET = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
# These stand between words: the end of the teaser, and of a language's text.
_MARKS = re.compile(r"<!--(?:more(?:\s[^<>]*)?|:\w{0,5})-->")
_TAXONOMIES = {"category": "categories", "post_tag": "tags", "tag": "tags", "author": "authors"}
# Custom fields in which a page builder keeps a page's text.
_PAGE_BUILDERS = {"_elementor_data", "_fl_builder_data", "_bricks_page_content_2", "_cornerstone_data"}
_OTHER_TYPES = {"nav_menu_item": "menus", "wp_navigation": "menus", "attachment": "attachment pages"}


def read(path: Path, reading: Reading) -> Iterator[Article | Failure]:
    charset = text_files.charset_of(path, reading, _DECLARED_CHARSET)
    with closing(DiskMap()) as index:
        site = Site(index, reading.post_types)
        for piece in export_file.pieces(path, charset):
            if piece.is_item:
                may_be_pattern = "wp_block" in piece.xml
                # The second pass reports what is wrong with it.
                with suppress(Invalid):
                    site.add(
                        export_file.parse(piece if may_be_pattern else piece.without_content(), charset, Findings())
                    )
            else:
                site.add_channel(export_file.parse(piece, charset, reading.findings))
        for piece in export_file.pieces(path, charset):
            if piece.is_item and (result := _read_item(piece, charset, site, reading)):
                yield result


def _read_item(piece: Piece, charset: str, site: Site, reading: Reading) -> Article | Failure | None:
    try:
        item = export_file.parse(piece, charset, reading.findings)
        reading.findings.leave_out("comments", count=len(item.all("wp:comment")))
        if site.is_wanted(item):
            return _article(item, site, reading)
    except Invalid as error:
        post_id = piece.guess("wp:post_id")
        return Failure(f"post {post_id}" if post_id else f"the item at line {piece.line}", str(error), post_id)
    kind = item["wp:post_type"]
    if item["wp:status"] in {"trash", "auto-draft"}:
        reading.findings.leave_out("trash")
        if item["wp:post_id"] and site.has_wanted_type(item):
            reading.findings.withheld.append(item["wp:post_id"])
    elif kind in _OTHER_TYPES:
        reading.findings.leave_out(_OTHER_TYPES[kind])
    else:
        reading.findings.leave_out("other post types", kind)
    return None


def _article(item: Item, site: Site, reading: Reading) -> Article:
    post_id, kind, base = item["wp:post_id"], item["wp:post_type"] or "post", item["link"] or site.url
    if not post_id:
        raise Invalid("It has no wp:post_id")
    converter = Converter(reading.findings, f"post {post_id}", lambda address: site.find_post(address, base))
    content = _as_html(item, site, converter)
    article = Article(
        place=converter.place,
        id=post_id,
        title=plain_text(item["title"]),
        content=converter.convert(shortcodes.Shortcodes(site, post_id, reading.findings).expand(content)),
        content_type="article" if kind == "post" else kind,
        status="withheld",
        former_paths=old_addresses(item),
        images=converter.images,
        base=base,
    )
    if _is_public(item, content, reading):
        article.status = "published" if item["wp:status"] == "publish" else "due"
    article.date = _date(item, "wp:post_date", reading) or _date(item, "pubDate", reading)
    article.modified = _date(item, "wp:post_modified", reading)
    if article.status == "due" and article.date is None:
        raise Invalid("It is scheduled, and has no date")
    _add_metadata(article, item, site, reading)
    if thumbnail := dict(item.custom_fields).get("_thumbnail_id"):
        if picture := site.attachment(thumbnail):
            article.metadata["teaserImage"] = image_value(converter, picture.url, html.unescape(picture.alt))
        else:
            reading.findings.leave_out("attachments that are not in the export")
    article.originals = {address for address in article.images if site.is_original(address, base)}
    return article


def _is_public(item: Item, content: str, reading: Reading) -> bool:
    if item["wp:post_password"] or item["wp:status"] not in {"publish", "future"}:
        return False
    if cause := restriction_of(item, item["content:encoded"] + content):
        reading.findings.warn(f"Not published, as {cause}", f"post {item['wp:post_id']}")
        return False
    return True


def _as_html(item: Item, site: Site, converter: Converter) -> str:
    """Its shortcodes are still in it."""
    content = _MARKS.sub(" ", item["content:encoded"]).replace("<!--nextpage-->", "\n\n")
    if blocks.has_blocks(content):
        converter.newlines = Newlines.PARAGRAPHS
        content = blocks.expand(content, site, dict(item.custom_fields).get("footnotes", ""), converter.findings)
    else:
        converter.newlines = Newlines.BREAKS
        content = shortcodes.embed_lone_addresses(content)
    return content


def _date(item: Item, name: str, reading: Reading) -> Instant | None:
    """WordPress writes zeros, or the year -0001, for a date that it doesn't have."""
    for field, zone in ((f"{name}_gmt", "Z"), (name, "")):
        if item[field] and not item[field].startswith("0000") and "-0001" not in item[field]:
            with within(field):
                return dates.instant_of(item[field] + zone, reading, f"post {item['wp:post_id']}")
    return None


def _add_metadata(article: Article, item: Item, site: Site, reading: Reading) -> None:
    lists: dict[str, list[str]] = {"authors": [item["dc:creator"]]}
    for taxonomy, name in item.terms:
        handle = _TAXONOMIES.get(taxonomy, taxonomy)
        if handle in _TAXONOMIES.values() or reading.metadata_types.get(handle) == "li-string-list":
            lists.setdefault(handle, []).append(name.strip())
        else:
            reading.findings.leave_out("other taxonomies", taxonomy)
    for handle, names in lists.items():
        shown = map(site.author_name if handle == "authors" else html.unescape, filter(None, names))
        article.metadata[handle] = list(dict.fromkeys(shown))
    article.metadata |= {"slug": site.slug(item), "description": plain_text(item["excerpt:encoded"])}
    for key, value in item.custom_fields:
        # Names that start with an underscore are WordPress' and its plugins' own bookkeeping.
        is_used = not article.metadata.get(key) and values.try_metadata(article, key, value, reading)
        is_bookkeeping = (key.startswith("_") and key not in _PAGE_BUILDERS) or key == "footnotes"
        if not is_used and value.strip() and not is_bookkeeping:
            reading.findings.leave_out("custom fields", key)
