"""The block editor's comments. Most blocks carry their own HTML; those here are filled in when a post is shown."""

import json
import re
from collections.abc import Callable
from contextlib import suppress

from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import Json
from copydesk_cli.sources.markup.flow import escape_attribute
from copydesk_cli.sources.model import Findings
from copydesk_cli.sources.wordpress.shortcodes import embed
from copydesk_cli.sources.wordpress.site import Site

_EMPTY_BLOCK = re.compile(r"<!--\s+wp:([\w/-]++)\s++(\{(?:[^-<]++|-(?!->)|<(?!!--))*+)?/?-->")
# Patterns may hold patterns, even themselves.
_PATTERNS_IN_A_POST = 200


def has_blocks(content: str) -> bool:
    return "<!-- wp:" in content


def expand(content: str, site: Site, footnotes: str, findings: Findings) -> str:
    patterns_used = 0

    def replacement(block: re.Match[str]) -> str:
        nonlocal patterns_used
        if not block[0].endswith("/-->"):
            return block[0]
        name, settings = block[1], _parsed((block[2] or "").removesuffix("/"), dict)
        if name == "block" and (pattern := site.pattern(str(settings.get("ref")))) is not None:
            patterns_used += 1
            if patterns_used > _PATTERNS_IN_A_POST:
                raise Invalid(f"It uses more than {_PATTERNS_IN_A_POST} synced patterns, or one that holds itself")
            return _EMPTY_BLOCK.sub(replacement, pattern)
        if name == "footnotes":
            return _footnotes(footnotes)
        if "embed" in name and isinstance(settings.get("url"), str):
            return embed(settings["url"])
        findings.leave_out("blocks that WordPress fills in", name)
        return ""

    return _EMPTY_BLOCK.sub(replacement, content)


def _footnotes(stored: str) -> str:
    notes = [note for note in _parsed(stored, list) if isinstance(note, dict)]
    items = (f'<li id="{escape_attribute(str(note.get("id")))}">{note.get("content", "")}</li>' for note in notes)
    return f"<ol>{''.join(items)}</ol>"


def _parsed(text: str, kind: Callable[[], Json]) -> Json:
    with suppress(ValueError, RecursionError):
        if type(value := json.loads(text)) is kind:
            return value
    return kind()
