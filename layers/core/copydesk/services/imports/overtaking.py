"""Entries that reach their lane after those of a job that started later.

A drop is read only as fast as it is imported, and a job of format 1 has lanes of its own. So the queue alone would let
their older text replace a correction, or publish what has been retracted since.
"""

from collections.abc import Mapping, Sequence

from copydesk.domain.documents.document import Document
from copydesk.domain.imports.entries import Entry
from copydesk.storage.imports import jobs
from copydesk.storage.imports.jobs import JobItem


def reasons_to_skip(job: JobItem, entries: Sequence[Entry], documents: Mapping[str, Document]) -> dict[str, str]:
    """By external id."""
    if not (job.checkpoint or job.is_of_format_1):
        return {}
    changed_by = {
        entry.id: document.actor.id
        for entry in entries
        if (document := documents.get(entry.id)) and _yields(entry, document, job)
    }
    others = jobs.get_many(job.project, list(set(changed_by.values())))
    later = {other.job_id for other in others if other.created_at > job.created_at and not other.is_of_format_1}
    reason = "The job {}, which started after this one, has already changed the document"
    return {name: reason.format(job_id) for name, job_id in changed_by.items() if job_id in later}


def _yields(entry: Entry, document: Document, job: JobItem) -> bool:
    """To the job that made the latest version, if that started later. A retraction yields only to a publish."""
    if document.actor.type != "import" or document.actor.id == job.job_id or document.updated_at <= job.created_at:
        return False
    return not entry.flags.unpublish or bool(document.publication and document.publication.version == document.version)
