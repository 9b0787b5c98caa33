"""From a lane's entries to the step for each."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from copydesk import clock
from copydesk.domain import limits
from copydesk.domain.documents.document import Actor, Body, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import Invalid
from copydesk.domain.imports import external_references, retractions
from copydesk.domain.imports.applying import apply_entry, faults_of_body, reason_to_skip
from copydesk.domain.imports.entries import Entry, parse_entry
from copydesk.domain.imports.logs import failure_log, outcome_log
from copydesk.domain.imports.outcomes import Outcome, State
from copydesk.services.imports import overtaking
from copydesk.services.imports.steps import RUN_ENTRIES, Step, failing_only_this_entry
from copydesk.services.media.in_documents import MediaInEntries
from copydesk.services.projects.projects import Project
from copydesk.storage.documents.path_writes import MustWait
from copydesk.storage.imports.document_stores import Damaged, DocumentStore
from copydesk.storage.imports.dry_run_stores import DryRunStore
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import Queued

# How many targets of references are read ahead for a run. The others are read entry by entry.
_TARGETS_AHEAD = 1000


class ImportPlanner:
    """For one delivery of a message."""

    def __init__(self, project: Project, job: JobItem) -> None:
        self._project, self._job = project, job
        # By external id: whether the document had been retracted before its first entry here.
        self._came_retracted: dict[str, bool] = {}

    def plan(self, waiting: Sequence[Queued]) -> Iterator[Step]:
        """Steps for the first few entries. A run ends before a document or a path comes up again."""
        parsed = list(_parse_run(waiting))
        run = _Run(self._project, self._job, [entry for _, entry, _ in parsed if entry])
        for queued, entry, fault in parsed:
            try:
                step = run.step(queued, entry and self._as_it_applies(entry, run.store.documents.get(entry.id)), fault)
            except MustWait:
                return
            step.preparations = run.store.reservations.take_writes()
            yield step.of_entry(queued)

    def _as_it_applies(self, entry: Entry, document: Document | None) -> Entry:
        """`retractedLater` is for entries that come a second time. The first time, each publishes in its turn."""
        came_retracted = self._came_retracted.setdefault(entry.id, bool(document and document.retracted))
        if came_retracted or not entry.flags.retracted_later:
            return entry
        return entry.model_copy(update={"flags": entry.flags.model_copy(update={"retracted_later": None})})


class _Run:
    """Entries for different documents, which are read together."""

    def __init__(self, project: Project, job: JobItem, entries: Sequence[Entry]) -> None:
        self._project, self._job, self._now = project, job, clock.now()
        self._actor = Actor("import", job.job_id)
        self.store = (DryRunStore if job.dry_run else DocumentStore)(job, entries, project.id_floor)
        documents = self.store.documents
        self._skips = {entry.id: reason_to_skip(entry, documents.get(entry.id), self._now) for entry in entries}
        self._skips |= overtaking.reasons_to_skip(job, entries, documents)
        to_apply = [entry for entry in entries if not self._skips[entry.id]]
        self.store.read_bodies(one for entry in to_apply if (one := documents.get(entry.id)) and one.has_draft)
        self._media = MediaInEntries(project, job.system_name, to_apply, documents)
        self._targets = {entry.id: external_references.targets_of(entry) for entry in to_apply}
        self.store.reservations.read(itertools.islice(itertools.chain(*self._targets.values()), _TARGETS_AHEAD))
        self.store.paths.read_ahead(path for entry in to_apply for path in entry.former_paths or ())

    def step(self, queued: Queued, entry: Entry | None, fault: str | None) -> Step:
        if entry is None:
            return Step(failure_log(queued.entry, ". ".join([str(fault), *self._further_faults(queued)])))
        if not fault:
            try:
                return self._apply(entry, self._targets.get(entry.id, []), [])
            except Invalid as error:
                entry, fault = retractions.salvage(queued.entry), str(error)
        if entry and entry.id in self.store.documents:
            with suppress(Invalid):
                return self._apply(entry, [], [retractions.not_saved(fault)])
        return Step(failure_log(queued.entry, str(fault)))

    def _further_faults(self, queued: Queued) -> list[str]:
        blank = Edit.begin(self._new_document(""), Body(), self._project.config, self._now)
        with suppress(Invalid), failing_only_this_entry():
            return [] if queued.problem else faults_of_body(queued.entry, blank)
        return []

    def _new_document(self, external_id: str) -> Document:
        return Document(self._project.name, 0, "", external_id, self._now, self._now, self._actor)

    def _apply(self, entry: Entry, targets: Sequence[str], warnings: list[str]) -> Step:
        now, store = self._now, self.store
        document = store.documents.get(entry.id) or self._new_document(entry.id)
        if reason := self._skips[entry.id]:
            return Step(outcome_log(entry, Outcome(State.SKIPPED, reason=reason), document))
        if not document.stamp:
            store.check_new(entry)
        edit = Edit.begin(document, self._body(entry, document), self._project.config, now)
        if entry.brings_body:
            with failing_only_this_entry():
                entry = self._media.fill_in(entry)
            entry = self._with_real_ids(entry, document, targets, warnings)
        with failing_only_this_entry():
            outcome = apply_entry(entry, edit, self._job.system_name, self._actor)
        outcome = replace(outcome, warnings=warnings + outcome.warnings)
        if outcome.change is None:
            return Step(outcome_log(entry, outcome, document))
        store.reservations.keep(targets)
        document, writes = store.put(outcome.change, entry.document_id)
        outcome = replace(outcome, warnings=outcome.warnings + store.paths.warnings)
        scheduled = document if document.next_schedule and not self._job.dry_run else None
        return Step(outcome_log(entry, outcome, document), writes, scheduled=scheduled)

    def _body(self, entry: Entry, document: Document) -> Body:
        try:
            return self.store.body(document) if document.has_draft else Body()
        except Damaged:
            if entry.brings_body or not entry.flags.unpublish:
                raise
            # Taking a document down needs no body.
            return Body()

    def _with_real_ids(self, entry: Entry, document: Document, targets: Sequence[str], warnings: list[str]) -> Entry:
        if len(targets) > limits.EXTERNAL_REFERENCES:
            raise Invalid(
                f"The entry refers to {len(targets)} external ids, and the limit is {limits.EXTERNAL_REFERENCES}"
            )
        reservations = self.store.reservations
        reservations.read(targets)
        if entry.document_id and not document.stamp:
            reservations.offer(entry.id, entry.document_id)
        entry, malformed = external_references.resolve(entry, reservations.id_of)
        warnings += malformed
        return entry


def _parse_run(waiting: Sequence[Queued]) -> Iterator[tuple[Queued, Entry | None, str | None]]:
    """Each entry, or why it fails. A faulty retraction has both: it goes ahead without the rest."""
    seen: set[str | int] = set()
    for queued in waiting[:RUN_ENTRIES]:
        entry, fault = None, queued.problem
        try:
            with failing_only_this_entry():
                entry = None if fault else parse_entry(queued.entry)
        except Invalid as error:
            fault = f"Invalid entry: {error}"
        if entry := entry or retractions.salvage(queued.entry):
            names = {entry.id, entry.document_id or entry.id}
            if not seen.isdisjoint(names):
                return
            seen |= names
        yield queued, entry, fault
