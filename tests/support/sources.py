"""Small sources, and what they are converted to."""

import re
import zipfile
from dataclasses import dataclass
from html.parser import HTMLParser
from pathlib import Path

from copydesk_cli.sources import formats, starter
from copydesk_cli.sources.conversion import Conversion
from copydesk_cli.sources.model import Failure
from copydesk_cli.sources.options import choices

EXAMPLES = Path(__file__).parents[2] / "examples" / "sources"
SITE = "https://old.example"


def post(post_id, body="Text", *, title="Title", more="", **fields):
    """An item of a WordPress export. `fields` are its `wp:` elements."""
    usual = {"post_type": "post", "status": "publish", "post_name": f"post-{post_id}"}
    fields = usual | {"post_id": post_id, "post_date_gmt": "2020-03-04 05:06:07"} | fields
    elements = "".join(f"<wp:{name}>{value}</wp:{name}>" for name, value in fields.items())
    return (
        f"<item><title>{title}</title><link>{SITE}/2020/{fields['post_name']}/</link>\n"
        f"<content:encoded><![CDATA[{body}]]></content:encoded>{elements}{more}</item>\n"
    )


def attachment(post_id, name, caption="", **fields):
    url, more = f"{SITE}/wp-content/uploads/{name}", f"<excerpt:encoded>{caption}</excerpt:encoded>"
    return post(post_id, "", post_type="attachment", status="inherit", attachment_url=url, more=more, **fields)


def custom_field(key, value):
    return f"<wp:postmeta><wp:meta_key>{key}</wp:meta_key><wp:meta_value>{value}</wp:meta_value></wp:postmeta>"


def export(*items, charset="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{charset}"?>\n<rss version="2.0" xmlns:wp="http://wordpress.org/export/1.2/">\n'
        f"<channel><link>{SITE}</link>\n{''.join(items)}</channel></rss>\n"
    )


def write(folder, files):
    """`files` has text or bytes by their paths. Returns the first one's path."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files))


def write_zip(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


@dataclass
class Result:
    # By their ids.
    entries: dict
    # Reasons by their places.
    failures: dict
    left_out: dict
    warnings: str

    @property
    def only(self):
        assert not self.failures
        (entry,) = self.entries.values()
        return entry


def convert(path, **options):
    chosen = choices(**options)
    conversion = Conversion(formats.identify(path, chosen.reading), chosen, starter.config(), uploads=True)
    entries, failures = {}, {}
    for result in conversion:
        if isinstance(result, Failure):
            failures[result.place] = result.reason
        else:
            entries[result.entry["id"]] = result.with_images(
                {name: f"/media/{name}" for name in result.images.values()}
            )
    return Result(entries, failures, dict(conversion.findings.left_out), "\n".join(conversion.findings.warning_lines()))


def outline(components):
    """Such as `list[list-item(One) list-item(Two)]`. The header, which repeats the title, is left out."""

    def shown(value):
        return value if isinstance(value, str) else ",".join(one for one in value.values() if isinstance(one, str))

    parts = []
    for one in components:
        content = "|".join(map(shown, one.get("content", {}).values()))
        children = "".join(f"[{outline(children)}]" for children in one.get("containers", {}).values())
        if one["component"] != "header":
            parts.append(one["component"] + (f"({content})" if content else "") + children)
    return " ".join(parts)


def words_in(markup):
    """By Python's own parser, which shares nothing with the converter."""
    texts, parser = [], HTMLParser()
    parser.handle_data = texts.append
    parser.feed(markup)
    parser.close()
    return re.findall(r"\w+", " ".join(texts))
