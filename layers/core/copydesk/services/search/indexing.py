"""The indexer's work: it applies changes to a project's index, and builds a new one when that is needed."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

from copydesk import clock
from copydesk.domain.errors import NotFound
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.subjects import Subject
from copydesk.domain.search.work import Work
from copydesk.services.projects.projects import Project, get_project
from copydesk.services.search.current_entries import Changes
from copydesk.storage.search import listing, work_queue
from copydesk.storage.search.commits import Commit
from copydesk.storage.search.manifests import Index
from copydesk.telemetry import logger

# Documents in one step of a build. A change waits for one step at most.
BUILD_STEP = 1000


def work_on(work: Work) -> None:
    """Makes one commit, and queues whatever is left. Safe to run again after a failure at any point."""
    try:
        project = get_project(work.project)
    except NotFound:
        # A project that is being restored or removed. If it appears, its item brings new work.
        return
    commit = Commit(project.name)
    _start_build_if_needed(project, commit, work)
    changes = Changes(project)
    left = changes.read(work.subjects)
    if commit.serving:
        commit.serving = commit.changed(commit.serving, changes.subjects, changes.entries)
    if commit.building:
        _build(project, commit, commit.building, changes, has_room=not left)
    commit.finish()
    if left or commit.building:
        work_queue.send([Work(project.name, tuple(left))])
    logger.info("indexed", project=project.name, subjects=len(changes.subjects), building=bool(commit.building))


def _start_build_if_needed(project: Project, commit: Commit, work: Work) -> None:
    layout, newest = plan_for(project.config).layout, commit.building or commit.serving
    if work.rebuild_asked_at or newest is None or newest.layout != layout:
        # Whoever asked waits for an index that is no older than the request, whatever the two clocks say.
        commit.building = Index(layout, max(clock.now(), work.rebuild_asked_at or clock.now()))


def _build(project: Project, commit: Commit, index: Index, changes: Changes, *, has_room: bool) -> None:
    """Adds the changes and the next documents. After the last of those, the new index starts to serve."""
    position, is_complete = index.position, False
    if has_room:
        page = listing.page(project.name, position, BUILD_STEP)
        unread = set(changes.read(_new((one for listed in page for one in listed.subjects), changes)))
        done = list(takewhile(lambda listed: unread.isdisjoint(listed.subjects), page))
        position, is_complete = done[-1].position if done else position, len(done) == len(page) < BUILD_STEP
    index = replace(commit.changed(index, changes.subjects, changes.entries), position=position)
    if not is_complete:
        commit.building = index
        return
    if commit.serving:
        # The listing lags behind the table, so it may have missed what was written just before the build began.
        missed = Changes(project)
        if left := missed.read(sorted(commit.subjects_in(commit.serving) - commit.subjects_in(index))):
            work_queue.send([Work(project.name, tuple(left))])
        index = commit.changed(index, missed.subjects, missed.entries)
    commit.serving, commit.building = index, None


def _new(subjects: Iterable[Subject], changes: Changes) -> list[Subject]:
    known = set(changes.subjects)
    return [subject for subject in subjects if subject not in known]
