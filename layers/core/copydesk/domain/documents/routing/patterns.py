"""Path patterns, such as `/:YYYY/:MM/:slug--:id`: filling one in, and finding the id in a path that fits one."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from copydesk.domain.documents.routing.paths import ID_MARK, plain_path
from copydesk.domain.documents.routing.slugs import slug_as_given, slug_of_text
from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json, JsonObject

_MOST_CHARACTERS = 200
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
# Each date placeholder: what it matches, and its value for a date such as `2030-01-31T…`.
_DATES: dict[str, tuple[str, Callable[[str], str]]] = {
    "YYYY": ("[0-9]{4}", lambda date: date[:4]),
    "Y": ("[0-9]{2}", lambda date: date[2:4]),
    "MMMM": ("|".join(_MONTHS), lambda date: _MONTHS[int(date[5:7]) - 1]),
    "MMM": ("|".join(month[:3] for month in _MONTHS), lambda date: _MONTHS[int(date[5:7]) - 1][:3]),
    "MM": ("[0-9]{2}", lambda date: date[5:7]),
    "M": ("[0-9]{1,2}", lambda date: date[5:7].lstrip("0")),
    "DD": ("[0-9]{2}", lambda date: date[8:10]),
    "D": ("[0-9]{1,2}", lambda date: date[8:10].lstrip("0")),
}
_OF_FIXED_LENGTH = {":YYYY", ":Y", ":MM", ":DD", ":MMM", ":MMMM"}
_ID = "[1-9][0-9]{0,14}(?![0-9])"
# A property without a value takes its slash with it.
_SLASH = "/|(?<=/)|$"
_NOT_IN_A_PATH = re.compile(r"""[\s?#%\\<>"\x00-\x1f\x7f]|//|/\.\.?(?=/|$)""")


class Pattern(NamedTuple):
    # Placeholders with their colons, slashes, and the text between them.
    parts: tuple[str, ...]

    @classmethod
    def parse(cls, text: str, handles: Collection[str]) -> "Pattern":
        """`handles` are those of the content type's metadata."""
        if not text.startswith("/") or len(text) > _MOST_CHARACTERS:
            raise Invalid(f'A path pattern starts with "/", and has {_MOST_CHARACTERS} characters at most')
        if faulty := _NOT_IN_A_PATH.search(text):
            raise Invalid(f"A path pattern can't hold {faulty[0]!r}")
        names = sorted({"id", "slug", *_DATES, *handles}, key=len, reverse=True)
        parts = tuple(re.findall(rf":(?:{'|'.join(map(re.escape, names))})(?![^\W_])|:\w*|/|[^:/]+", text))
        if unknown := [part for part in parts if part[0] == ":" and part[1:] not in names]:
            known = ", ".join(f":{name}" for name in ("id", "slug", *_DATES))
            raise Invalid(f'"{shorten(unknown[0])}" is neither a metadata property of this type nor one of {known}')
        if ID_MARK in parts:
            _check_id(parts)
        return cls(parts)

    @property
    def has_id(self) -> bool:
        return ID_MARK in self.parts

    def fill(self, title: str, metadata: JsonObject, date: Instant) -> str:
        """The path, with `ID_MARK` still in it."""

        def value(part: str) -> str:
            if part == ":slug":
                return slug_as_given(_text_of(metadata.get("slug"))) or slug_of_text(title) or "untitled"
            if part[0] != ":" or part == ID_MARK:
                return part
            if part[1:] in _DATES:
                return _DATES[part[1:]][1](date)
            return _segments(metadata.get(part[1:]))

        return re.sub("/+", "/", "".join(map(value, self.parts)))

    def id_in(self, path: str) -> int | None:
        """Takes a plain path. One regular expression for the whole pattern could backtrack for minutes."""
        # Each position that the parts so far can reach, with the id found on the way there.
        reached = {0: 0}
        for part in self.parts:
            if part[0] == ":" and part[1:] not in {"id", *_DATES}:
                reached = _past_any_text(reached, path, crosses_slashes=part != ":slug")
                continue
            expression = re.compile(_expression(part))
            matches = ((expression.match(path, start), found) for start, found in reached.items())
            reached = {match.end(): int(match[0]) if part == ID_MARK else found for match, found in matches if match}
        return reached.get(len(path)) or None


def _check_id(parts: tuple[str, ...]) -> None:
    if parts.count(ID_MARK) > 1:
        raise Invalid('A path pattern can hold ":id" only once')
    at = parts.index(ID_MARK)
    before, after = parts[at - 1], "".join(parts[at + 1 : at + 2])
    if (before[0] == ":" and before not in _OF_FIXED_LENGTH) or re.match("[0-9:]", after):
        raise Invalid('":id" would run into the digits or placeholder next to it: put a "-" or a "/" between them')


def _expression(part: str) -> str:
    if part[0] == ":":
        return _ID if part == ID_MARK else _DATES[part[1:]][0]
    return _SLASH if part == "/" else re.escape(plain_path(part)[1:])


def _past_any_text(reached: dict[int, int], path: str, *, crosses_slashes: bool) -> dict[int, int]:
    ends, found = {}, None
    for position in range(len(path) + 1):
        found = reached.get(position, found)
        if found is not None:
            ends[position] = found
        if not crosses_slashes and path.startswith("/", position):
            found = None
    return ends


def _segments(value: Json) -> str:
    """A category gives its whole path, and a list its first item."""
    if isinstance(value, list):
        value = value[0] if value else None
    if isinstance(value, dict) and isinstance(value.get("path"), str):
        return "/".join(slug_as_given(segment) for segment in value["path"].split("/") if segment)
    return slug_of_text(_text_of(value.get("locale") if isinstance(value, dict) else value))


def _text_of(value: Json) -> str:
    return str(value) if type(value) in {str, int} else ""
