"""Running a command request as one conditional write."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from copydesk import clock
from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.domain.documents.document import Body, Change, Document, version_of_revision
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import DocumentNotFound
from copydesk.services.projects.tokens import Caller
from copydesk.storage import timers
from copydesk.storage.documents import heads, revisions


class Executed(NamedTuple):
    version: int
    warnings: list[str]


def execute(caller: Caller, document: Document, request: CommandRequest) -> Executed:
    """After a lost race, everything is checked again on the fresh state."""
    tries = clock.Tries("change this document")
    while tries.another():
        if tries.is_retry:
            document = _afresh(document)
        request.check_expectations(document)
        edit = _begin(caller, document, request)
        change = request.run(edit, caller.actor)
        if change is None:
            return Executed(document.version, edit.warnings)
        if revisions.try_commit(change):
            _remind(document, change)
            return Executed(change.document.version, edit.warnings)


def _afresh(document: Document) -> Document:
    fresh = heads.get(document.project, document.id)
    if fresh is None or fresh.uuid != document.uuid:
        raise DocumentNotFound
    return fresh


def _begin(caller: Caller, document: Document, request: CommandRequest) -> Edit:
    @cache
    def past_body(revision_id: int) -> Body | None:
        version = version_of_revision(document.id, revision_id)
        return revisions.body_at(document, version) if version and version <= document.version else None

    body = revisions.body(document, document.body_version)
    edit = Edit.begin(document, body, caller.project.config, clock.now(), keep_date=request.preserve_updated_at)
    return replace(edit, past_body=past_body)


def _remind(before: Document, change: Change) -> None:
    due = change.document.next_schedule
    if due is not None and due != before.next_schedule:
        timers.try_remind([heads.reminder(before, due)])
