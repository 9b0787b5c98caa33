"""The YAML, TOML or JSON at the top of a file, and what an article takes from it."""

import json
import re
import tomllib

import yaml

from copydesk.domain.errors import Invalid, within
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk_cli.sources import addresses, dates, values
from copydesk_cli.sources.markup.parsing import plain_text
from copydesk_cli.sources.model import Article, Reading

_FENCED = re.compile(r"\s*^(---|\+\+\+)[ \t]*\n(.*?)^(?:\1|\.\.\.)[ \t]*$\n?", re.DOTALL | re.MULTILINE)
_UNENDED = re.compile(r"\s*(?:---[ \t]*\n\s*[\w-]+:\s|\+\+\+[ \t]*\n\s*[\w-]+\s*=)")
_KEY = re.compile(r"""^[ \t]*["']?[\w-]+["']?[ \t]*:(\s|$)""", re.MULTILINE)
_JSON = re.compile(r'\s*(?=\{\s*")')
# As Pelican and MultiMarkdown write it.
_UNFENCED = re.compile(
    r"(?i)(?=(?:title|date|authors?|status|slug|category|tags):)"
    r"(?:[\w-]+:(?: .*)?\n(?:[ \t]+\S.*\n)*+){2,}+(?:---\n|(?=\n|\Z))"
)
_UNFENCED_FIELD = re.compile(r"^([\w-]+):(.*(?:\n[ \t].*)*)", re.MULTILINE)
_DRAFT_LINE = re.compile(r"(?im)(?:^|[{,])[ \t\"']*(?:draft\W{1,5}true|published\W{1,5}false|status\W{1,5}draft)\b")
_HEAD_CHARACTERS = 2000
# Every value stays text, so that the title `No` is not false and the tag `1.10` not 1.1.
_YAML_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# The keys of Jekyll, Hugo and their like, in lower case.
_ADDRESSES = ("permalink", "url", "aliases", "redirect_from")
_PRIVACY = (*values.KEEPS_BACK, "published", "publish", "public", "status", "visibility")
# Hugo and Zola keep some keys in tables.
_TABLES = ("params", "extra", "taxonomies")
_DATES = {
    "date": ("publishdate", "publish_date", "published_at", "pubdate", "pubdatetime", "date"),
    "modified": ("lastmod", "last_modified_at", "modified", "updated"),
    "expires": ("expirydate", "unpublishdate"),
}
_METADATA = {
    "authors": ("authors", "author"),
    "categories": ("categories", "category"),
    "tags": ("tags", "tag"),
    "description": ("description", "summary", "excerpt"),
    "teaserImage": ("image", "featured_image", "cover"),
    "slug": ("slug",),
}


def split(text: str) -> tuple[JsonObject, str]:
    """The front matter, with its keys in lower case, and the rest."""
    fields, end = _fenced(text) or _unfenced(text) or ({}, 0)
    if not end and _DRAFT_LINE.search(text[:_HEAD_CHARACTERS].partition("```")[0]):
        # Front matter in a form that isn't known stays text, and must still keep its file back.
        fields = {"draft": "true"}
    for table in _TABLES:
        if isinstance(fields.get(table), dict):
            inner = fields.pop(table)
            fields = inner | fields
    filled = {str(key).lower(): value for key, value in fields.items() if value not in ("", "~", "null", [], None)}
    return filled, text[end:]


def privacy_in(fields: JsonObject) -> JsonObject:
    """The fields that can keep a file back."""
    return {key: value for key, value in fields.items() if key in (*_PRIVACY, "build", "_build")}


def as_jekyll_reads(fields: JsonObject) -> JsonObject:
    """To Jekyll, `tags: ferry pier` is two tags."""
    lists = ((key, fields.get(key)) for key in ("categories", "tags"))
    return fields | {key: text.split() for key, text in lists if isinstance(text, str) and "," not in text}


def _unfenced(text: str) -> tuple[JsonObject, int] | None:
    if (lines := _UNFENCED.match(text)) and re.search(r"(?im)^title:", lines[0]):
        found = _UNFENCED_FIELD.findall(lines[0])
        return {key: re.sub(r"\s*\n\s*(?:- )?", "\n", value).strip() for key, value in found}, lines.end()
    if start := _JSON.match(text):
        try:
            return json.JSONDecoder().raw_decode(text, start.end())
        except (ValueError, RecursionError) as error:
            raise Invalid(f"The front matter is not valid JSON: {error}") from None
    return None


def _fenced(text: str) -> tuple[JsonObject, int] | None:
    fenced = _FENCED.match(text)
    if fenced is None:
        if _UNENDED.match(text):
            raise Invalid("The front matter never ends: a line with --- or +++ is missing")
        return None
    inside = fenced[2].strip()
    if fenced[1] == "---" and inside and not _KEY.search(inside) and not inside.startswith("{"):
        # Text between two dividers.
        return None
    try:
        # With the fence's own line, the parsers count lines as the file does.
        source = "\n" * text.count("\n", 0, fenced.start(2)) + fenced[2]
        fields = tomllib.loads(source) if fenced[1] == "+++" else yaml.load(source, _YAML_LOADER) or {}
    except tomllib.TOMLDecodeError as error:
        raise Invalid(f"The front matter is not valid TOML: {error}") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}" if mark else ""
        raise Invalid(f"The front matter is not valid YAML{where}: {getattr(error, 'problem', error)}") from None
    if not isinstance(fields, dict):
        raise Invalid("The front matter must be keys with their values")
    return fields, fenced.end()


def former_paths(fields: JsonObject) -> list[str]:
    """As they are written, perhaps with a host. A pattern such as /:year/:title is no address."""
    given = [fields[key] for key in _ADDRESSES if key in fields]
    flat = [one for value in given for one in (value if isinstance(value, list) else [value])]
    return [one for one in flat if isinstance(one, str) and "/:" not in one and "{" not in one]


def apply(fields: JsonObject, article: Article, reading: Reading) -> None:
    """What the article has already, from its file's name, gives way to the front matter."""
    unused = {key: value for key, value in fields.items() if key not in _ADDRESSES}
    if "title" in unused:
        with within("title"):
            article.title = plain_text(values.as_text(unused.pop("title")))
    article.former_paths += filter("/".__ne__, map(addresses.former_path, former_paths(fields)))
    # Some sites keep the date of publication under `published`.
    if re.match(r"\d{4}-", str(unused.get("published"))):
        unused["publishdate"] = unused.pop("published")
    if [key for key in _PRIVACY if values.says_private(key, unused.pop(key, ""))] or _is_never_built(unused):
        article.status = "withheld"
    for attribute, keys in _DATES.items():
        if key := next((key for key in keys if key in unused), None):
            setattr(article, attribute, _date(key, unused.pop(key), getattr(article, attribute), article, reading))
    _take_metadata(unused, article, reading)
    for key in unused:
        reading.findings.leave_out("unused front matter", key)


def _is_never_built(fields: JsonObject) -> bool:
    build = fields.get("build") or fields.get("_build")
    return isinstance(build, dict) and str(build.get("render")).lower() in {"never", "false", "link"}


def _date(key: str, value: object, from_name: Instant | None, article: Article, reading: Reading) -> Instant:
    try:
        with within(key):
            return dates.instant_of(values.as_text(value), reading, article.place)
    except Invalid as error:
        if from_name is None:
            raise
        reading.findings.warn(f"{error}. The date in the file's name was used", article.place)
        return from_name


def _take_metadata(unused: JsonObject, article: Article, reading: Reading) -> None:
    handles = {handle.lower(): handle for handle in reading.metadata_types}
    handles |= {key: handle for handle, keys in _METADATA.items() for key in keys}
    taken = set()
    for key, handle in handles.items():
        if key not in unused or (handle in taken and handle not in {"categories", "tags"}):
            continue
        value = unused[key]
        if key in {"author", "category", "tag"} and not isinstance(value, list):
            value = [value]
        if handle == "teaserImage" and isinstance(value, dict):
            value = value.get("path") or value.get("image") or value.get("src") or value
        earlier = article.metadata.get(handle) if handle in taken else None
        if values.try_metadata(article, handle, value, reading):
            if isinstance(earlier, list):
                article.metadata[handle] = list(dict.fromkeys(earlier + article.metadata[handle]))
            taken.add(handle)
            del unused[key]
