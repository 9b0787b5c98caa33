"""Reading a project that is being written to. A scan sees each item at another moment; this makes them fit together."""

from copydesk.domain.instants import Instant
from copydesk.storage.backups import links
from copydesk.storage.backups.links.problems import Problem
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.files import types
from copydesk.storage.files.file_items import FileItem
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.imports.lane_items import LaneItem
from copydesk.storage.imports.log_items import LogItem

_MOST_ROUNDS = 50


def settle(copy: ProjectCopy) -> list[Problem]:
    """Reads both ends of each broken link again, until nothing changes. What is left is broken in the table too."""
    partitions: set[str] | None = None
    for _ in range(_MOST_ROUNDS):
        problems = list(links.broken(copy, partitions))
        ends = {pk for problem in problems for pk in problem.partitions}
        if sum(map(copy.read_again, sorted(ends))):
            # A quick round over these alone, so that writers have little time to get ahead again.
            partitions = ends
        elif partitions is None:
            return problems
        else:
            partitions = None
    return list(links.broken(copy))


def read_recent_logs(copy: ProjectCopy, since: Instant) -> None:
    """A job that ended during the scan may have been seen as finished, but with only some of its logs."""
    for job in [job for job in copy.of_kind(JobItem) if job.finished_at and job.finished_at >= since]:
        copy.read_again(LogItem.key(job.project, job.job_id, 0).pk)
        for lane in range(len(job.totals)):
            copy.read_again(LaneItem.key(job.project, job.job_id, lane).pk)


def recount_files(copy: ProjectCopy) -> None:
    """The table's tallies also count files that came after the scan had passed."""
    files = ((file.document_id, file.type_id) for file in copy.of_kind(FileItem))
    copy.put(list(types.recounted(copy.project, files, copy.of_kind(types.TallyItem))))


def running_jobs(copy: ProjectCopy) -> int:
    return sum(not job.is_finished for job in copy.of_kind(JobItem))
