"""Shortcodes, such as `[gallery ids="4,7"]`, as the HTML that the block editor would have written."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from copydesk_cli.sources.markup.flow import escape, escape_attribute
from copydesk_cli.sources.model import Findings
from copydesk_cli.sources.wordpress.site import Attachment, Site

# In code, in comments and inside tags, brackets are only brackets. A set as the start makes the search quick.
_SHORTCODE = re.compile(
    r"[<\[](?:(?<=<)(?:(?P<verbatim>pre|code|script)\b|[A-Za-z!][^<>]*+>)"
    r"|(?<=\[)(?P<escaped>\[)?(?P<end>/)?(?P<name>[A-Za-z][\w-]*+)(?P<settings>[\s=/][^\[\]]*+)?\])"
)
_SETTING = re.compile(r"""([\w-]++)\s*=\s*(?:"([^"]*)"|'([^']*)'|[“”″]([^“”″]*)[“”″]|(\S+))|["'=]*([^\s"']+)""")
_QUOTED_SETTING = re.compile(r"""[\w-]=["'“”]""")
_TO_TAG_END = r"""(?:="[^"]*+"|[^>])*+>"""
_PICTURE = re.compile(rf"\s*((?:<a\s{_TO_TAG_END}\s*)?<img\s{_TO_TAG_END}(?:\s*</a>)?)(.*)", re.DOTALL | re.IGNORECASE)
_PROVIDERS = (
    "youtube.com|youtu.be|vimeo.com|dailymotion.com|wordpress.tv|videopress.com|ted.com|twitter.com|x.com|bsky.app|"
    "instagram.com|facebook.com|tiktok.com|flickr.com|soundcloud.com|spotify.com|mixcloud.com|slideshare.net|"
    "scribd.com|issuu.com|reddit.com"
).replace(".", r"\.")
_LONE_ADDRESS = re.compile(
    rf"\n[ \t]*(?:<p>)?(https?://(?:\w+\.)?(?:{_PROVIDERS})/[^\s<>\"]+)(?:</p>)?[ \t]*$", re.MULTILINE
)
# SyntaxHighlighter's shortcodes, which hold code.
_LANGUAGES = "bash cpp csharp css java javascript js perl php python ruby shell sql xml".split()  # noqa: SIM905

# By name. Those without a name are under "".
Settings = dict[str, str]


def embed(address: str) -> str:
    return f'<div class="wp-block-embed__wrapper">{escape(html.unescape(address))}</div>'


def embed_lone_addresses(content: str) -> str:
    """In a classic post, the address of a video or the like on a line of its own stands for a player."""
    return _LONE_ADDRESS.sub(lambda line: f"\n{embed(line[1])}", f"\n{content}")[1:]


@dataclass
class Shortcodes:
    site: Site
    post_id: str
    findings: Findings

    def expand(self, content: str) -> str:
        if "[" not in content:
            return content
        ended = set(re.findall(r"\[/([\w-]+)\]", content))
        last_ends = {tag: content.rfind(f"</{tag}") for tag in ("pre", "code", "script")}
        parts, done, position = [], 0, 0
        while found := _SHORTCODE.search(content, position):
            position, name = found.end(), found["name"]
            if (tag := found["verbatim"]) and position <= last_ends[tag]:
                position = content.index(f"</{tag}", position)
            elif name and found["escaped"]:
                if name in _KNOWN and content.startswith("]", position):
                    parts += [content[done : found.start()], found[0][1:]]
                    done = position = position + 1
            elif name and _is_shortcode(found, ended):
                inner, position = _enclosed(found) if name in _KNOWN and name in ended else ("", position)
                parts += [content[done : found.start()], self._replacement(found, inner, has_end=name in ended)]
                done = position
        return "".join([*parts, content[done:]])

    def _replacement(self, found: re.Match[str], inner: str, *, has_end: bool) -> str:
        name = found["name"]
        # A drop cap is the first letter of a word.
        gap = "" if "dropcap" in name.replace("_", "").replace("-", "") else " "
        if found["end"]:
            return gap
        settings = {
            setting[1] or "": next(value for value in setting.groups()[1:] if value is not None)
            for setting in _SETTING.finditer((found["settings"] or "").removesuffix(" /"))
        }
        if name in _KNOWN and (markup := _KNOWN[name](self, settings, inner)):
            return markup
        self.findings.leave_out("empty shortcodes" if name in _KNOWN else "unknown shortcodes", name)
        # Boxes, tabs and page builders show these. Without an end tag, a title is a form's or a table's own name.
        shown = [
            settings[key] for key in ("title", "heading", "text") if key in settings and (has_end or key == "text")
        ]
        if found.string[max(found.start() - 1, 0) : found.start()] in {"", "\n", "]", ">"}:
            inner = "".join(f"<p>{text}</p>" for text in shown) + inner
        return f"{gap}{inner}{gap}"

    def caption(self, settings: Settings, inner: str) -> str:
        picture, text = parts.groups() if (parts := _PICTURE.match(inner)) else (inner, "")
        caption = f"{settings.get('caption', '')} {text}"
        return f"<figure>{self.expand(picture)}<figcaption>{self.expand(caption)}</figcaption></figure>"

    def gallery(self, settings: Settings, inner: str) -> str:
        if ids := re.findall(r"\d+", settings.get("ids") or settings.get("include") or ""):
            pictures = self._attachments(ids)
        else:
            excluded = [self.site.attachment(one) for one in settings.get("exclude", "").split(",")]
            pictures = [one for one in self.site.pictures_of(settings.get("id", self.post_id)) if one not in excluded]
        figures = "".join(
            f'<figure><img src="{escape_attribute(url)}" alt="{escape_attribute(html.unescape(alt))}">'
            f"<figcaption>{caption}</figcaption></figure>"
            for url, alt, caption in pictures
        )
        return figures and f'<figure class="gallery">{figures}</figure>{inner}'

    def playlist(self, settings: Settings, inner: str) -> str:
        tag = "video" if settings.get("type") == "video" else "audio"
        tracks = self._attachments(re.findall(r"\d+", settings.get("ids", "")))
        return "".join(_player(tag, {"src": track.url}, track.caption) for track in tracks) + inner

    def _attachments(self, ids: list[str]) -> list[Attachment]:
        found = list(filter(None, map(self.site.attachment, ids)))
        self.findings.leave_out("attachments that are not in the export", count=len(ids) - len(found))
        return found


def _is_shortcode(found: re.Match[str], ended: set[str]) -> bool:
    """Writers use brackets too: [sic], [re-elected], [video unavailable], [where n=5]."""
    name, settings, text = found["name"], (found["settings"] or "").strip(), found.string
    if name in ended or (name in {"gallery", "playlist"} and not settings):
        return True
    if name in _KNOWN:
        return "=" in settings or "/" in settings or (name == "vimeo" and settings.isdecimal())
    if name == name.capitalize():
        return bool(_QUOTED_SETTING.search(settings))
    is_alone = not (text[found.start() - 1 : found.start()] + text[found.end() : found.end() + 1]).strip("\n[]<>")
    signs = (is_alone, "=" in settings, "_" in name or ("-" in name and not settings))
    return bool(_QUOTED_SETTING.search(settings)) or sum(signs) >= 2


def _enclosed(start: re.Match[str]) -> tuple[str, int]:
    """What stands between a shortcode and its end tag, and where to go on."""
    following = re.compile(rf"\[/{start['name']}\]|\[{start['name']}[\s\]]").search(start.string, start.end())
    if start["end"] or following is None or following[0][1] != "/":
        return "", start.end()
    return start.string[start.end() : following.start()], following.end()


def _embed(_shortcodes: Shortcodes, settings: Settings, inner: str) -> str:
    address = inner.strip() or settings.get("url") or settings.get("src") or settings.get("", "")
    return address and embed(address)


def _vimeo(shortcodes: Shortcodes, settings: Settings, inner: str) -> str:
    number = settings.get("id") or settings.get("", "")
    return embed(f"https://vimeo.com/{number}") if number.isdecimal() else _embed(shortcodes, settings, inner)


def _player(tag: str, settings: Settings, inner: str) -> str:
    names = ("src", "", "mp4", "m4v", "webm", "ogv", "mov", "mp3", "m4a", "ogg", "wav", "flac")
    address = next(filter(None, map(settings.get, names)), None)
    return f'<{tag} controls src="{escape_attribute(html.unescape(address))}"></{tag}>{inner}' if address else ""


def _code(_shortcodes: Shortcodes, settings: Settings, inner: str, language: str = "") -> str:
    language = escape_attribute(settings.get("language") or settings.get("lang") or language)
    return (
        inner and f'<pre><code class="language-{language}">{escape(html.unescape(inner.strip(chr(10))))}</code></pre>'
    )


_KNOWN: dict[str, Callable[[Shortcodes, Settings, str], str]] = {
    **dict.fromkeys(("caption", "wp_caption"), Shortcodes.caption),
    **dict.fromkeys(("embed", "youtube", "soundcloud", "tweet", "instagram"), _embed),
    **dict.fromkeys(("code", "sourcecode"), _code),
    **{name: partial(_code, language=name) for name in _LANGUAGES},
    "gallery": Shortcodes.gallery,
    "playlist": Shortcodes.playlist,
    "vimeo": _vimeo,
    "audio": lambda _, settings, inner: _player("audio", settings, inner),
    "video": lambda _, settings, inner: _player("video", settings, inner),
}
