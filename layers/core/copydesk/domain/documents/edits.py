"""A document on its way to its next version. Commands, imports and schedules are all functions from edit to edit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from copydesk.domain import limits
from copydesk.domain.content import tree
from copydesk.domain.content.outline import Outline
from copydesk.domain.content.references import references
from copydesk.domain.documents.document import BODY_PARTS, Actor, Body, Change, Document, Manual
from copydesk.domain.errors import Invalid
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import check_depth, dump_json, same_json
from copydesk.domain.projects.config.rules import Config, TypeRules
from copydesk.domain.quick_json import quick_json
from copydesk.domain.quick_replace import replace

# What a read adds to each component: its identifier.
_COMPONENT_ALLOWANCE_BYTES = 64


@dataclass(frozen=True)
class Edit:
    stored: Document
    stored_body: Body
    document: Document
    body: Body
    config: Config
    now: Instant
    # What `updatedAt` becomes, and the date of a publication.
    dated: Instant
    # Finds the body of one of this document's revisions.
    past_body: Callable[[int], Body | None] = lambda _revision_id: None
    # A request's commands share these two, and change them in place.
    warnings: list[str] = field(default_factory=list)
    outline: Outline = field(default_factory=lambda: Outline([]))

    @classmethod
    def begin(cls, document: Document, body: Body, config: Config, now: Instant, *, keep_date: bool = False) -> "Edit":
        return cls(document, body, document, body, config, now, document.updated_at if keep_date else now)

    @property
    def rules(self) -> TypeRules:
        return self.config.content_type(self.document.content_type)

    @property
    def next_version(self) -> int:
        return max(self.stored.version, self.stored.removed_version) + 1

    @property
    def body_version(self) -> int:
        """The version that will hold the body as it is now."""
        unchanged = self.stored.has_draft and self.body.same_as(self.stored_body)
        return self.stored.body_version if unchanged else self.next_version

    def with_head(self, **changes: Any) -> "Edit":
        return replace(self, document=replace(self.document, **changes))

    def with_body(self, **changes: Any) -> "Edit":
        return replace(self, body=replace(self.body, **changes))

    def finish(self, actor: Actor) -> Change | None:
        """None if it all came to nothing."""
        body_version = self.body_version
        new_body = self.body if body_version == self.next_version else None
        if new_body is None and self.document == self.stored:
            return None
        if self.next_version > limits.VERSIONS:
            raise Invalid(f"A document can have {limits.VERSIONS} versions at most")
        if new_body:
            _check_size(new_body, self.config)
        document = replace(
            self.document,
            version=self.next_version,
            body_version=body_version,
            updated_at=self.dated,
            actor=actor,
            manual=self.document.manual | (self._changed_parts() if new_body and actor.type == "token" else set()),
        )
        return Change(document, new_body, self.now, self.stored)

    def _changed_parts(self) -> set[Manual]:
        return {part for part in BODY_PARTS if not same_json(getattr(self.body, part), getattr(self.stored_body, part))}


def _check_size(body: Body, config: Config) -> None:
    """Whatever is stored can be read back in one response, and imported again."""
    as_json = body.as_json()
    size = len(quick_json(as_json)) + _COMPONENT_ALLOWANCE_BYTES * sum(1 for _ in tree.walk(body.content))
    if size > limits.DOCUMENT_BYTES:
        raise Invalid(f"The document is too large: {size} bytes, where the limit is {limits.DOCUMENT_BYTES}")
    for reference in references(body.metadata, body.content, config):
        size += len(dump_json(reference)) + 1
        if size > limits.DOCUMENT_BYTES:
            raise Invalid(f"The document is too large: with its references, it is over {limits.DOCUMENT_BYTES} bytes")
    check_depth({"documents": [as_json]})
