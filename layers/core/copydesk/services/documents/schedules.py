"""Firing a document's schedules."""

from copydesk import clock
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import fire_schedule, miss_schedule
from copydesk.domain.documents.routing.claims import PathTaken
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
        edit = Edit.begin(current, revisions.body(current, current.body_version), config, clock.now())
        change = fire_schedule(edit)
        try:
            is_done = change is None or revisions.try_commit(change)
        except PathTaken as error:
            change = miss_schedule(edit, str(error))
            is_done = change is None or revisions.try_commit(change)
        if is_done:
            if due := (change.document if change else current).next_schedule:
                timers.remind([heads.reminder(current, due)])
            return
