"""What the lists can be asked."""

from typing import Annotated

from pydantic import Field

from copydesk.domain.documents.document import Document
from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.paging import MOST_OFFSET, MOST_RESULTS, After, Limit, at_most
from copydesk.domain.shapes import ExternalId, Flag, QueryShape, SystemName, Time

MOST_EVENTS = 1000
# What a request reads by key, in a list of ids or a range of them.
MOST_IDS = 1000
_ID_CEILING = 10**15


class Filters(QueryShape):
    """Publications and events are filtered alike. The ids are those of the documents or of the events."""

    reverse: Flag = False
    content_types: list[str] = []
    document_types: list[str] = []
    id_gt: int | None = Field(default=None, alias="id.gt")
    id_gte: int | None = Field(default=None, alias="id.gte")
    id_lt: int | None = Field(default=None, alias="id.lt")
    id_lte: int | None = Field(default=None, alias="id.lte")

    @property
    def id_range(self) -> range:
        start = max(1, (self.id_gt or 0) + 1, self.id_gte or 0)
        stops = (_ID_CEILING, self.id_lt, None if self.id_lte is None else self.id_lte + 1)
        return range(start, min(stop for stop in stops if stop is not None))

    def wants_types(self, content_type: str, document_type: str) -> bool:
        return (not self.content_types or content_type in self.content_types) and (
            not self.document_types or document_type in self.document_types
        )


class PublicationsQuery(Filters, ReadOptions):
    id: list[int] = Field(default=[], max_length=MOST_IDS, description="Only the documents with these ids.")
    homepage: Flag = Field(default=False, description="Only the document in `settings.homepageDocumentId`.")
    published_gt: Time | None = Field(default=None, alias="publishedAt.gt")
    published_gte: Time | None = Field(default=None, alias="publishedAt.gte")
    published_lt: Time | None = Field(default=None, alias="publishedAt.lt")
    published_lte: Time | None = Field(default=None, alias="publishedAt.lte")
    limit: Limit = MOST_RESULTS
    offset: int = Field(default=0, ge=0, le=MOST_OFFSET, description="Has no effect next to `after`.")
    after: After = None

    @property
    def few_ids(self) -> list[int] | None:
        """All the ids that can match, if they are few enough to read each."""
        ids = self.id_range
        if self.id:
            return [one for one in set(self.id) if one in ids]
        return list(ids) if len(ids) <= MOST_IDS else None

    def wants(self, document: Document) -> bool:
        return document.publication is not None and self.wants_types(document.content_type, document.document_type)


class EventsQuery(Filters):
    created_gt: Time | None = Field(default=None, alias="createdAt.gt")
    created_gte: Time | None = Field(default=None, alias="createdAt.gte")
    created_lt: Time | None = Field(default=None, alias="createdAt.lt")
    created_lte: Time | None = Field(default=None, alias="createdAt.lte")
    limit: Annotated[int, Field(ge=1, description=f"More than {MOST_EVENTS} counts as that."), at_most(MOST_EVENTS)] = (
        MOST_RESULTS
    )
    after: int = Field(default=0, description="An older name for `id.gt`.")


class DraftsQuery(QueryShape):
    external_id: ExternalId | None = None
    system_name: SystemName | None = None
    limit: Limit = MOST_RESULTS
    after: After = None


class RevisionsQuery(QueryShape):
    limit: Limit = MOST_RESULTS
    after: After = None
