"""Firing a document's schedules."""

from copydesk import clock
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import fire_schedule
from copydesk.services.projects.projects import get_project
from copydesk.storage import timers
from copydesk.storage.documents import heads, revisions


def fire(head: heads.HeadItem) -> None:
    """A schedule is removed by the write that carries it out, so it fires once however often this runs."""
    document = head.document()
    config = get_project(document.project).config
    tries = clock.Tries("fire a schedule")
    while tries.another():
        current = heads.get(document.project, document.id) if tries.is_retry else document
        if current is None:
            return
        change = fire_schedule(Edit.begin(current, revisions.body(current, current.body_version), config, clock.now()))
        if change is None or revisions.try_commit(change):
            if due := (change.document if change else current).next_schedule:
                timers.remind([heads.reminder(current, due)])
            return
