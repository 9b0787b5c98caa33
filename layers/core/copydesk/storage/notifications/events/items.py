"""The items of an event log."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json
from copydesk.domain.notifications.events import Event, EventType
from copydesk.storage import blobs, table
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, Key

# Part of the stored format. A page of as many types as events can still be filled and sealed in one transaction.
PAGE_EVENTS = 48


class TailItem(blobs.BlobItem):
    KIND = "event-tail"

    last_id = IntAttribute()
    last_at = InstantAttribute()
    # Until when others leave the next append to the process that set this. The append takes it away.
    claimed_until = InstantAttribute(null=True)

    @classmethod
    def key(cls, project: str) -> Key[Self]:
        return Key(cls, f"{project}#events", "tail")


class PageItem(blobs.BlobItem):
    KIND = "event-page"

    @classmethod
    def key(cls, project: str, page: int) -> Key[Self]:
        return Key(cls, f"{project}#events#{page}", "page")


class PointerItem(Item):
    """Leads to a sealed page, so that a filter reads no page in vain."""

    KIND = "event-pointer"

    @classmethod
    def by_type(cls, project: str, type_number: int, page: int) -> Key[Self]:
        return Key(cls, f"{project}#events#type#{type_number}", f"{page:012}")

    @classmethod
    def by_time(cls, project: str, last_at: Instant, page: int) -> Key[Self]:
        return Key(cls, f"{project}#events#time", f"{last_at}#{page:012}")

    @property
    def page(self) -> int:
        return int(self.sk.rpartition("#")[2])


class Types(NamedTuple):
    content_type: str
    document_type: str


@dataclass
class Tail:
    last_id: int = 0
    last_at: Instant = field(default=Instant(""))
    # Every pair that an event has had. It only grows, and a page names a pair by its place here.
    types: list[Types] = field(default_factory=list)
    open_events: list[Event] = field(default_factory=list)
    claimed_until: Instant | None = None

    @classmethod
    def read(cls, project: str) -> Self:
        item = table.get(TailItem.key(project))
        if item is None:
            return cls()
        stored = blobs.unpack(item)
        tail = cls(item.last_id, item.last_at, [Types(*pair) for pair in stored["types"]])
        tail.open_events = tail.events_in(tail.open_page, stored["rows"])
        tail.claimed_until = item.claimed_until
        return tail

    def item(self, project: str, claimed_until: Instant | None = None) -> TailItem:
        stored = blobs.pack({"types": self.types, "rows": self.open_rows()}, folder(project))
        key = TailItem.key(project)
        return key.new(last_id=self.last_id, last_at=self.last_at, claimed_until=claimed_until, **stored)

    @property
    def open_page(self) -> int:
        return page_of(self.last_id + 1)

    def type_number(self, event: Event) -> int:
        return self.types.index(types_of(event))

    def open_rows(self) -> Json:
        return [
            [event.created_at, event.document_id, self.type_number(event), event.event_type, event.publication_id]
            for event in self.open_events
        ]

    def events_in(self, page: int, rows: Json) -> list[Event]:
        return [self._event(event_id, row) for event_id, row in enumerate(rows, start=page * PAGE_EVENTS + 1)]

    def _event(self, event_id: int, row: Json) -> Event:
        created_at, document_id, type_number, event_type, publication_id = row
        content_type, document_type = self.types[type_number]
        return Event(
            event_id, created_at, document_id, content_type, document_type, EventType(event_type), publication_id
        )


def page_of(event_id: int) -> int:
    return (event_id - 1) // PAGE_EVENTS


def types_of(event: Event) -> Types:
    return Types(event.content_type, event.document_type)


def folder(project: str) -> str:
    """Used only by a project with thousands of content types."""
    return f"bodies/{project}/events"
