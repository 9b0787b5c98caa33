"""What a reader is given, and what it gives back."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import Literal, NamedTuple

from copydesk.domain.content.tree import Component
from copydesk.domain.errors import shorten
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.written_dates import DateOrder

# A source can make up names without end, such as a custom field for each post.
_NAMES_OF_A_KIND = 50


@dataclass
class Findings:
    """What the user should know about a conversion, besides its failures."""

    left_out: Counter[str] = field(default_factory=Counter)
    # By their text: the first place, and how many places there are.
    warnings: dict[str, tuple[str, int]] = field(default_factory=dict)
    # The ids of what the source keeps from the public: its drafts, private posts and trash.
    withheld: list[str] = field(default_factory=list)
    _names: Counter[str] = field(default_factory=Counter)

    def leave_out(self, kind: str, name: str | None = None, count: int = 1) -> None:
        key = kind if name is None else f"{kind}: {shorten(name)}"
        if name is not None and key not in self.left_out:
            self._names[kind] += 1
            if self._names[kind] > _NAMES_OF_A_KIND:
                key = f"{kind}: others"
        if count:
            self.left_out[key] += count

    def warn(self, text: str, place: str = "") -> None:
        first, count = self.warnings.get(text, (place, 0))
        self.warnings[text] = (first, count + 1)

    def warning_lines(self) -> list[str]:
        lines = []
        for text, (place, count) in self.warnings.items():
            others = f" and {count - 1:,} more" if count > 1 else ""
            lines.append(f"{place}{others}: {text}" if place else text)
        return lines


@dataclass(frozen=True)
class Reading:
    """How to read a source: the user's options, and the project's metadata."""

    # The `li-…` type of each metadata property that an article can have, by the name that a source knows it by.
    metadata_types: dict[str, str] = field(default_factory=dict)
    # Raises `Invalid` for a value that the project doesn't allow in the property of that name.
    check_metadata: Callable[[str, Json], None] | None = None
    # WordPress' own post types that are wanted, besides posts and pages.
    post_types: frozenset[str] = frozenset()
    # A header or a column's number, by field.
    columns: dict[str, str] = field(default_factory=dict)
    publish: bool = False
    timezone: tzinfo = UTC
    date_order: DateOrder | None = None
    encoding: str | None = None
    findings: Findings = field(default_factory=Findings)


@dataclass
class Article:
    """A post, file or row, in the starter config's terms."""

    # Where the source has it, such as "row 7".
    place: str
    id: str
    # Plain text. If it is empty, the first words of the content stand in.
    title: str
    content: list[Component]
    content_type: str = "article"
    metadata: JsonObject = field(default_factory=dict)
    # What is "due" is published once its date has come, which may be at once. What is "withheld" is a draft because
    # the source says so, and not just for want of --publish.
    status: Literal["draft", "withheld", "published", "due"] = "draft"
    date: Instant | None = None
    modified: Instant | None = None
    expires: Instant | None = None
    former_paths: list[str] = field(default_factory=list)
    # The addresses of the images in its content and metadata.
    images: list[str] = field(default_factory=list)
    # Those of them that are named like a scaled copy, such as banner-728x90.jpg, and are none.
    originals: set[str] = field(default_factory=set)
    # What relative addresses start from: the article's old URL, or its path in the folder.
    base: str = ""


class Failure(NamedTuple):
    """A post, file or row that can't be read. The others still can."""

    place: str
    reason: str
    id: str | None = None
