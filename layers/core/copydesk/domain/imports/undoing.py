"""What an undo does to one document."""

from collections.abc import Container
from dataclasses import replace

from copydesk.domain import limits
from copydesk.domain.documents import publishing_states
from copydesk.domain.documents.document import Actor, Change, Document, Manual
from copydesk.domain.documents.publishing_states import Action
from copydesk.domain.errors import Invalid
from copydesk.domain.imports.logs import FOLLOWS
from copydesk.domain.imports.outcomes import State
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import JsonObject
from copydesk.domain.shapes import Shape

CHANGED_STATES = (State.IMPORTED, State.UPDATED, State.PUBLISHED, State.UNPUBLISHED)

_WHO = {
    "token": "A command with the token {}",
    "import": "The import job {}",
    "schedule": "The schedule for {}",
    "drop": "The drop {}",
    "undo": "The undo job {}",
}


class UndoRequest(Shape):
    dry_run: bool = False
    whole_run: bool = False


def entry_for(log: JsonObject, undone_jobs: Container[str]) -> JsonObject | None:
    """Of changes that follow one another only the first gets an entry, so the states between never come back."""
    if log["state"] not in CHANGED_STATES or log.get(FOLLOWS, "") in undone_jobs:
        return None
    return {"id": log["external_id"], "documentId": log["document_id"], "version": log["version"]}


def changed_by(actor: Actor) -> str:
    return f"{_WHO[actor.type].format(actor.id)} has changed the document since"


def reverted(document: Document, earlier: Document, actor: Actor, now: Instant) -> Change:
    """The earlier state as a new version. Its draft and its publication point to the bodies that they had."""
    if document.version >= limits.VERSIONS:
        raise Invalid(f"A document can have {limits.VERSIONS} versions at most")
    after = replace(earlier, version=document.version + 1, actor=actor)
    if after.publication and after.unpublish_at and after.unpublish_at <= now:
        # Its time in public ran out meanwhile, so it may not return even until the scheduler comes.
        by_editor = Manual.UNPUBLISH_SCHEDULE in after.manual
        return Change(publishing_states.take(Action.EXPIRE, after, now, None, by_editor=by_editor), None, now, document)
    return Change(after, None, now, document, restores=earlier.version)


def without_draft(document: Document, system_name: str, actor: Actor, now: Instant) -> Change:
    """What is left of a removed document that has files: the same as if they had been uploaded on their own."""
    after = Document(
        *(document.project, document.id, document.uuid, document.external_id, document.created_at, now, actor),
        stamp=document.stamp,
        system_name=system_name,
        removed_version=document.version,
    )
    return Change(after, None, now, document)
