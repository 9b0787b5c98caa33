"""From an undo's entries to the step for each."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from copydesk import clock
from copydesk.domain.documents.document import Actor, Change, Document
from copydesk.domain.errors import Invalid
from copydesk.domain.imports import undoing
from copydesk.domain.imports.logs import failure_log, undo_log
from copydesk.domain.imports.outcomes import State
from copydesk.domain.json_values import JsonObject
from copydesk.services.imports.steps import RUN_ENTRIES, Step
from copydesk.storage.documents import heads, revisions
from copydesk.storage.documents.path_writes import MustWait, PathWrites
from copydesk.storage.imports import undo_targets
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import Queued
from copydesk.storage.imports.undo_stores import UndoStore
from copydesk.storage.transactions import Write


class _Skip(Exception):
    """Its text is the reason."""


class UndoPlanner:
    """For one delivery of a message."""

    def __init__(self, job: JobItem) -> None:
        self._job = job

    @cached_property
    def _targets(self) -> set[Actor]:
        return {Actor("import", job_id) for job_id in undo_targets.load(self._job)}

    def plan(self, waiting: Sequence[Queued]) -> Iterator[Step]:
        """Steps for the first few entries. A run ends before a document or a path comes up again."""
        by_name: dict[str, Queued] = {}
        for queued in waiting[:RUN_ENTRIES]:
            if by_name.setdefault(queued.entry["id"], queued) is not queued:
                break
        run = _Run(self._job, self._targets, [queued.entry["documentId"] for queued in by_name.values()])
        for queued in by_name.values():
            try:
                step = Step(failure_log(queued.entry, queued.problem)) if queued.problem else run.step(queued.entry)
            except MustWait:
                return
            yield step.of_entry(queued)


class _Run:
    def __init__(self, job: JobItem, targets: set[Actor], document_ids: list[int]) -> None:
        self._is_dry, self._targets = job.dry_run, targets
        self._actor, self._now = Actor("undo", job.job_id), clock.now()
        self._store, self._paths = UndoStore(job.project, document_ids), PathWrites(job.project)

    def step(self, entry: JsonObject) -> Step:
        document = self._store.documents.get(entry["documentId"])
        try:
            if document is None:
                raise _Skip("The document has been removed already")
            if document.external_id != entry["id"]:
                raise _Skip(f"The document has been renamed since, to {document.external_id}")
            earlier = self._before(document, entry["version"])
            if earlier and earlier.has_draft:
                return self._revert(entry, undoing.reverted(document, earlier, self._actor, self._now))
            return Step(undo_log(entry, State.REMOVED), [] if self._is_dry else self._removal(document, earlier))
        except _Skip as reason:
            return Step(undo_log(entry, State.SKIPPED, document, str(reason)))
        except Invalid as error:
            return Step(undo_log(entry, State.FAILED, document, str(error)))

    def _before(self, document: Document, first_version: int) -> Document | None:
        """The document before that version, if all since is the targets' work or undone. None if it didn't exist."""
        state, version = document, document.version
        while version >= first_version:
            revision = self._store.revision(document, version)
            if revision.restores:
                version = revision.restores
                continue
            if revision.actor not in self._targets:
                raise _Skip(undoing.changed_by(revision.actor))
            if revision.replaced is None:
                return None
            state = heads.as_before(state, revision.replaced)
            if version == first_version:
                return state
            version = state.version
        raise _Skip("The change has been undone already")

    def _revert(self, entry: JsonObject, change: Change) -> Step:
        after = change.document
        log = undo_log(entry, State.REVERTED, after)
        if self._is_dry:
            return Step(log)
        writes = [*self._paths.of(change.before, after), *revisions.writes(change)]
        return Step(log, writes, scheduled=after if after.next_schedule else None)

    def _removal(self, document: Document, earlier: Document | None) -> list[Write]:
        paths = self._paths.of(document, None)
        if earlier is None and not self._store.has_files(document):
            return paths + self._store.remove(document, self._actor, self._now)
        # Without a system name, its files go to whichever system imports this external id next.
        wanted = earlier.system_name if earlier else ""
        system_name = wanted if self._store.is_name_free(document, wanted) else document.system_name
        return paths + self._store.remove_draft(undoing.without_draft(document, system_name, self._actor, self._now))
