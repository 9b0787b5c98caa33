"""The commonest template tags of Jekyll and Hugo, such as `{% post_url … %}` and `{{< figure … >}}`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from copydesk_cli.sources.folders.generators import jekyll_config
from copydesk_cli.sources.markup.flow import escape, escape_attribute
from copydesk_cli.sources.model import Findings

_RAW = re.compile(r"\{%-?\s*raw\s*-?%\}\n?(.*?)\{%-?\s*endraw\s*-?%\}", re.DOTALL)
_COMMENT = re.compile(r"\{%-?\s*comment\s*-?%\}.*?\{%-?\s*endcomment\s*-?%\}", re.DOTALL)
_CODE = r"^[ \t]*(?P<fence>```+|~~~+)(?s:.*?)(?:^[ \t]*(?P=fence)|\Z)|`[^`\n]++`"
_CODE_OR_TAG = re.compile(rf"{_CODE}|(?:\{{%|\{{\{{)(?P<tag>(?:[^{{}}\n]|\n(?!\n))++)\}}\}}?", re.MULTILINE)
_AS_ADDRESS = re.compile(r"""["']([^"']*)["']\s*\|\s*(?:relative_url|absolute_url|prepend: ?site\.\w+)""")
_SETTING = re.compile(r"""(\w+)=(?:"([^"]*)"|'([^']*)'|`([^`]*)`|(\S+))""")
_REST_OF_LINE = re.compile(r"[ \t]*\S")
_FENCE = "````"
_PLAYERS = {"youtube": "https://youtu.be", "vimeo": "https://vimeo.com"}


def site_settings(folder: Path) -> dict[str, str]:
    """What `{{ site.… }}` stands for, if Jekyll's config is in the folder. Links stay within the site."""
    settings = {f"site.{key}": value for key, value in jekyll_config(folder).items() if isinstance(value, str)}
    return settings | {"site.url": "", "site.baseurl": ""}


@dataclass
class TemplateTags:
    # The address of a file that a tag names.
    address_of: Callable[[str], str]
    settings: dict[str, str]
    findings: Findings

    def replace(self, text: str, place: str) -> str:
        """Replaces the tags whose result is known. The others, and those in code, stay as they are."""

        def replacement(found: re.Match[str]) -> str:
            if found["tag"] is None:
                return found[0]
            if (result := self._result(" ".join(found["tag"].split()).strip("<>%- "))) is not None:
                return _on_its_own_line(result, found) if result.startswith(_FENCE) else result
            self.findings.warn("Template tags that Copydesk can't fill in were kept as text", place)
            # With spaces in its address, Markdown would not see the link.
            is_address = found.string.endswith(("](", "]: "), 0, found.start())
            return "".join(found[0].split()) if is_address else found[0]

        if "{" not in text:
            return text
        # Every other part stood between `raw` tags. A mark stands in for it, as code may start or end around it.
        parts = _RAW.split(text)
        marked = "".join(f"\0{index}\0" if index % 2 else part for index, part in enumerate(parts))
        marked, comments = _COMMENT.subn("", marked)
        self.findings.leave_out("template comments", count=comments)
        return re.sub(r"\0(\d+)\0", lambda mark: parts[int(mark[1])], _CODE_OR_TAG.sub(replacement, marked))

    def _result(self, tag: str) -> str | None:
        name, _, rest = tag.partition(" ")
        argument, settings = rest.strip().strip("\"'"), {key: "".join(one) for key, *one in _SETTING.findall(rest)}
        if name in {"highlight", "endhighlight", "/highlight"}:
            return _FENCE + argument.partition(" ")[0]
        if name in {"post_url", "link", "ref", "relref"} and argument:
            return self.address_of(argument)
        if address := _AS_ADDRESS.fullmatch(tag):
            return address[1]
        if name == "figure" and "src" in settings:
            caption = escape(" ".join(settings[key] for key in ("title", "caption", "attr") if key in settings))
            source, alt = (escape_attribute(settings.get(key, "")) for key in ("src", "alt"))
            return f'<figure><img src="{source}" alt="{alt}"><figcaption>{caption}</figcaption></figure>\n'
        if name in _PLAYERS and re.fullmatch(r"[\w-]+", video := settings.get("id", argument)):
            caption = f"<figcaption>{escape(settings.get('title', ''))}</figcaption>"
            return f'<figure><div class="wp-block-embed__wrapper">{_PLAYERS[name]}/{video}</div>{caption}</figure>\n'
        return self.settings.get(tag)


def _on_its_own_line(fence: str, tag: re.Match[str]) -> str:
    """Code may start and end on the line of its tags, and not on that of Markdown's fences."""
    text = tag.string
    before = text[text.rfind("\n", 0, tag.start()) + 1 : tag.start()]
    is_followed = _REST_OF_LINE.match(text, tag.end())
    return ("\n" if before.strip(" \t>") else "") + fence + ("\n" if is_followed else "")
