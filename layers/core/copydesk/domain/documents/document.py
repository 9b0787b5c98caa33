"""A document: a small head that changes, and a body that is kept for every version."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

from copydesk.domain import limits
from copydesk.domain.documents.routing.paths import NO_PATHS, Paths
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject, same_json

ActorType = Literal["token", "import", "schedule", "drop", "undo"]


# The small records are named tuples: a dataclass takes a millisecond to define, at every cold start.
class Actor(NamedTuple):
    """Who made a change. `id` is the token's id, the job's id, or the schedule's date."""

    type: ActorType
    id: str

    def as_json(self) -> JsonObject:
        return {"type": self.type, "id": self.id}


@dataclass(frozen=True)
class Body:
    """What authors write. Its JSON values are shared between versions, so they are copied, never changed."""

    title: str = ""
    metadata: JsonObject = field(default_factory=dict)
    content: list[JsonObject] = field(default_factory=list)
    translations: list[JsonObject] = field(default_factory=list)
    # Only where the project's config names no design of its own.
    design: JsonObject | None = None

    def as_json(self) -> JsonObject:
        return {name: value for name, value in vars(self).items() if value}

    def same_as(self, other: "Body") -> bool:
        return self is other or same_json(self.as_json(), other.as_json())


class Publication(NamedTuple):
    """What is public: the document's version and `updated_at` when it was published, and where that body is."""

    version: int
    body_version: int
    updated_at: Instant


class PublicationDates(NamedTuple):
    first: Instant
    last: Instant
    significant: Instant
    visible_override: Instant | None = None


class Embargo(NamedTuple):
    reason: str | None = None
    until: Instant | None = None

    def holds_at(self, moment: Instant) -> bool:
        return self.until is None or moment < self.until


class Manual(StrEnum):
    """What an editor can change or decide with a command. The first four are the parts of a body."""

    TITLE = "title"
    METADATA = "metadata"
    CONTENT = "content"
    TRANSLATIONS = "translations"
    RETRACTION = "retraction"
    PUBLISH_SCHEDULE = "publishSchedule"
    UNPUBLISH_SCHEDULE = "unpublishSchedule"
    EMBARGO = "embargo"


BODY_PARTS = frozenset({Manual.TITLE, Manual.METADATA, Manual.CONTENT, Manual.TRANSLATIONS})


@dataclass(frozen=True)
class Document:
    project: str
    id: int
    uuid: str
    external_id: str
    created_at: Instant
    updated_at: Instant
    # Who made the latest change.
    actor: Actor
    # How often the head has been written. Writes are conditional on it, as not every write is a new version.
    stamp: int = 0

    # A document that the files API made has none of the rest until an import adopts it.
    system_name: str = ""
    content_type: str = ""
    document_type: str = ""
    version: int = 0
    # The last version of a draft that an undo removed while the files stayed. Later versions go on from it.
    removed_version: int = 0
    # The version whose revision holds the draft's body.
    body_version: int = 0
    checksum: str = ""
    # Editors' changes that no import has overwritten since.
    manual: frozenset[Manual] = frozenset()
    paths: Paths = NO_PATHS

    # The rest changes only by the table in `publishing_states`.
    publication: Publication | None = None
    # These outlast an unpublish.
    dates: PublicationDates | None = None
    embargo: Embargo | None = None
    publish_at: Instant | None = None
    unpublish_at: Instant | None = None
    schedule_error: str | None = None
    # Whether it has ever been taken back, even before it was public.
    retracted: bool = False

    @property
    def has_draft(self) -> bool:
        return self.version > 0

    @property
    def touched(self) -> bool:
        """Whether it has manual changes. An embargo is none: the source may go on correcting the draft behind it."""
        return bool(self.manual - {Manual.EMBARGO})

    @property
    def is_published_unchanged(self) -> bool:
        return self.publication is not None and self.publication.body_version == self.body_version

    @property
    def next_schedule(self) -> Instant | None:
        return min(filter(None, (self.publish_at, self.unpublish_at)), default=None)

    @property
    def publication_id(self) -> int | None:
        return revision_id(self.id, self.publication.version) if self.publication else None


@dataclass(frozen=True)
class Change:
    """A document's next version, ready to be stored. `body` is set only if this version brings a new one."""

    document: Document
    body: Body | None
    at: Instant
    # The document as it was read.
    before: Document
    # For an undo: the earlier version that the document is now the same as.
    restores: int | None = None

    @property
    def is_new_version(self) -> bool:
        """False for a note in the head that no read shows."""
        return self.document.version != self.before.version


def revision_id(document_id: int, version: int) -> int:
    """Unique without a counter of its own, and enough to find the revision."""
    return document_id * (limits.VERSIONS + 1) + version


def version_of_revision(document_id: int, revision: int) -> int | None:
    """The version that a revision id stands for, or None if the id belongs to another document."""
    owner, version = divmod(revision, limits.VERSIONS + 1)
    return version if owner == document_id and version else None
