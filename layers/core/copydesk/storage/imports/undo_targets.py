"""The ids of the jobs that an undo takes back, newest first. A run can have more than an item holds."""

from copydesk.storage import blobs
from copydesk.storage.imports.jobs import JobItem


def store(undo: JobItem, job_ids: list[str]) -> None:
    """Puts them in S3, and notes that on `undo`, in memory only."""
    undo.targets_key = blobs.put_object(blobs.compress(job_ids), f"batches/{undo.project}/{undo.job_id}")


def load(undo: JobItem) -> list[str]:
    return list(blobs.decompress(blobs.get_object(undo.targets_key)))
