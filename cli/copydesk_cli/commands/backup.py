"""`copydesk backup`, `restore` and `check`."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Annotated

import typer

from copydesk_cli import options, output
from copydesk_cli.errors import CliError
from copydesk_cli.interrupts import interruptible

Project = Annotated[str, typer.Option("--project", metavar="NAME", help="The project's name.")]
_MOST_WARNINGS = 10


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write, such as newsroom.tar.gz.")],
    project: Project,
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            callback=options.not_empty,
            help="Read this table instead of the stack's: one restored to an earlier time.",
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Save a whole project to one file.

    The project can stay in use meanwhile. The file holds drafts and secrets, so keep it safe.
    """
    from copydesk import settings
    from copydesk.services.backups.backing_up import back_up
    from copydesk_cli import admin
    from copydesk_cli.transfer.progress import progress_bar

    with interruptible(), admin.storage(data, stack, region), _named_when_complete(file) as stream:
        if table:
            settings.use(replace(settings.current(), table=table))
        summary = back_up(project, stream, progress_bar)
    for problem in summary.problems[:_MOST_WARNINGS]:
        output.warn(f"Warning: {problem}")
    if summary.problems:
        output.warn(f"The project has {len(summary.problems):,} problems, and so has its backup. See `copydesk check`.")
    if summary.running_jobs:
        output.warn(f"Warning: {summary.running_jobs:,} jobs were still running. After a restore they end as failed.")
    size = file.stat().st_size
    if as_json:
        counts = {"documents": summary.documents, "items": summary.items, "objects": summary.objects, "bytes": size}
        remarks = {"runningJobs": summary.running_jobs, "problems": summary.problems}
        output.print_json({"project": project, "file": str(file), **counts, **remarks})
    else:
        output.say(f"Backed up {project} to {file}: {summary.documents:,} documents, {size / 1e6:,.1f} MB.")


@contextmanager
def _named_when_complete(file: Path) -> Iterator[IO[bytes]]:
    """Only its owner can read it, since a config holds secrets. An older file of that name stays until the end."""
    if file.exists() and not file.is_file():
        raise CliError(f"Can't write {file}: it is a folder or a device. Name a file")
    try:
        descriptor, name = tempfile.mkstemp(dir=file.parent, prefix=".copydesk-", suffix=".partial")
        try:
            with os.fdopen(descriptor, "wb") as stream:
                yield stream
                stream.flush()
                os.fsync(descriptor)
            Path(name).replace(file)
        finally:
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise CliError(f"Can't write {file}: {error.strerror or error}") from error


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `copydesk backup` wrote.")],
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    replace_empty: Annotated[
        bool,
        typer.Option(
            "--replace-empty",
            help="Replace a project of that name that was never used, such as a new local stack's `default`.",
        ),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Restore a project from a backup file.

    The stack must not already have a project of the same name. If the restore is interrupted, run it again.
    """
    from copydesk.services.backups import restoring
    from copydesk_cli import admin
    from copydesk_cli.transfer.progress import progress_bar

    try:
        with file.open("rb") as stream, admin.storage(data, stack, region):
            summary = restoring.restore(stream, replace_empty=replace_empty, progress=progress_bar)
    except OSError as error:
        raise CliError(f"Can't read {file}: {error.strerror or error}") from error
    if as_json:
        counts = {"items": summary.items, "objects": summary.objects}
        output.print_json({"project": summary.project, "createdAt": summary.created_at, **counts})
    else:
        output.say(f"Restored {summary.project} as it was at {summary.created_at}. Its tokens work as before.")


def check(
    project: Project,
    repair: Annotated[bool, typer.Option("--repair", help="Repair the problems. Make a backup first.")] = False,
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """Look for damage in a project, and optionally repair it.

    It finds stored items that point to nothing, and missing S3 objects. The exit status is 1 if a problem is left.
    """
    from copydesk.services.backups import checking
    from copydesk_cli import admin
    from copydesk_cli.transfer.progress import progress_bar

    with admin.storage(data, stack, region):
        findings = checking.check(project, repair=repair, progress=progress_bar)
    left = sum(not finding.repaired for finding in findings)
    if as_json:
        output.print_json({"project": project, "problems": [finding._asdict() for finding in findings]})
    else:
        for problem, remedy, repaired in findings:
            outcome = f"{'Repaired' if repaired else '--repair would'}: {remedy}" if remedy else "It can't be repaired"
            output.say(f"{problem}. {outcome}.")
        repairs = f" Repaired: {len(findings) - left:,}." if repair else ""
        output.say(
            f"Problems found in {project}: {len(findings):,}.{repairs}" if findings else f"{project} has no problems."
        )
    if left:
        raise typer.Exit(1)
