"""From a lane's entries to what has to be written for each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from copydesk import clock
from copydesk.domain.documents.document import Actor, Body, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.errors import CopydeskError, Invalid, Malformed
from copydesk.domain.imports.applying import Outcome, State, apply_entry, reason_to_skip
from copydesk.domain.imports.entries import Entry, parse_entry
from copydesk.domain.imports.logs import failure_log, outcome_log
from copydesk.domain.json_values import JsonObject
from copydesk.services.media.in_documents import MediaInEntries
from copydesk.services.projects.projects import Project
from copydesk.storage.imports.document_stores import DocumentStore, DryRunStore, Outdated
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.segments import Queued
from copydesk.storage.transactions import Write
from copydesk.telemetry import logger

# What one batch read can fetch.
_RUN_ENTRIES = 100


@dataclass(frozen=True)
class Step:
    log: JsonObject
    writes: list[Write] = field(default_factory=list)


def plan_run(project: Project, job: JobItem, waiting: Sequence[Queued]) -> Iterator[Step]:
    """Steps for the first few entries. A run ends before a document comes up again, as that must see the first."""
    run = list(_parse_run(waiting))
    entries = [entry for _, entry in run if isinstance(entry, Entry)]
    store = (DryRunStore if job.dry_run else DocumentStore)(job, entries, project.id_floor)
    now = clock.now()
    skips = {entry.id: reason_to_skip(entry, store.documents.get(entry.id), now) for entry in entries}
    to_change = (store.documents.get(entry.id) for entry in entries if not skips[entry.id])
    bodies = store.bodies([document for document in to_change if document and document.has_draft])
    media = MediaInEntries(
        project, job.system_name, (entry for entry in entries if not skips[entry.id]), store.documents
    )
    actor = Actor("import", job.job_id)

    def step_for(entry: Entry) -> Step:
        document = store.documents.get(entry.id) or Document(project.name, 0, "", entry.id, now, now, actor)
        if skips[entry.id]:
            return Step(outcome_log(entry, Outcome(State.SKIPPED, reason=skips[entry.id]), document))
        body = next(bodies) if document.has_draft else Body()
        if body is None:
            raise Outdated
        if not document.stamp and entry.document_id in store.taken_ids:
            raise Malformed({"documentId": f"The id {entry.document_id} is taken"})
        edit = Edit.begin(document, body, project.config, now)
        with _failing_only_this_entry():
            outcome = apply_entry(media.fill_in(entry), edit, job.system_name, actor)
        if outcome.change is None:
            return Step(outcome_log(entry, outcome, document))
        document, writes = store.put(outcome.change, outcome.change.body or body, entry.document_id)
        return Step(outcome_log(entry, outcome, document), writes)

    for queued, entry in run:
        try:
            step = step_for(entry) if isinstance(entry, Entry) else Step(failure_log(queued.entry, entry))
        except Invalid as error:
            step = Step(failure_log(queued.entry, str(error)))
        step.log["id"] = queued.position
        if queued.line is not None:
            step.log["line"] = queued.line
        yield step


@contextmanager
def _failing_only_this_entry() -> Iterator[None]:
    """Around pure rules only. A bug in one would strike on every retry, hold up the lane, and fail the job."""
    try:
        yield
    except (CopydeskError, MemoryError):
        raise
    except Exception as error:
        logger.exception("entry check failed")
        raise Invalid(f"Copydesk could not check this entry ({type(error).__name__}): see its log") from error


def _parse_run(waiting: Sequence[Queued]) -> Iterator[tuple[Queued, Entry | str]]:
    """Each entry, or why it fails."""
    seen: set[str | int] = set()
    for queued in waiting[:_RUN_ENTRIES]:
        try:
            with _failing_only_this_entry():
                entry = queued.problem or parse_entry(queued.entry)
        except Invalid as error:
            entry = f"Invalid entry: {error}"
        if isinstance(entry, Entry):
            names = {entry.id, entry.document_id or entry.id}
            if not seen.isdisjoint(names):
                return
            seen |= names
        yield queued, entry
