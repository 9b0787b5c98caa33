"""`copydesk upload` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from copydesk_cli import options, output, reports


def upload(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A file, or a folder with its subfolders.")],
    type_name: Annotated[str, typer.Option("--type", metavar="NAME", help="The file type, such as text or pdf.")],
    system: Annotated[
        str | None, typer.Option("--system", metavar="NAME", help="Whose documents, if several systems share the ids.")
    ] = None,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Store files as versions. A file's path, without its extension, is its document's external id."""
    from copydesk_cli.api import connect
    from copydesk_cli.transfer import uploading

    with reports.stoppable("It is safe to run this again"), connect(url, token, data) as api:
        report = uploading.upload(api, path, type_name, system)
    reports.warn_of([f"{name} was left out, as it is hidden or a link to a folder" for name in report["leftOut"]])
    if as_json:
        output.print_json(report)
    else:
        reports.show_failures(report["failures"], ["file", "reason"])
        output.say(reports.summary(report["overview"], "file", "files"))
    if report["failures"]:
        raise typer.Exit(1)


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON Lines to write; gzipped if it ends in .gz.")],
    system: Annotated[str, typer.Option("--system", metavar="NAME", help="The system whose documents are wanted.")],
    keep_ids: Annotated[bool, typer.Option("--keep-ids", help="Give each entry its documentId.")] = False,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Write a system's documents to a file that `import` reads back."""
    from copydesk_cli.api import connect
    from copydesk_cli.transfer import exporting, local_files

    with reports.stoppable("Nothing was written"), connect(url, token, data) as api:
        report = exporting.export(api, file, system, keep_ids=keep_ids)
    reports.warn_of(
        [f'"{name}" has an embargo or a schedule, which no entry can carry' for name in report["withEmbargoOrSchedule"]]
    )
    if edited := report["changedSinceImport"]:
        how_many = reports.counted(len(edited), "document", "documents")
        output.warn(
            f"Warning: commands or schedules last changed {how_many}, which "
            "--json lists. In another project, the source's next delivery overwrites these, and may publish them again"
        )
    if not report["documents"]:
        reports.warn_of([f'The project has no documents from the system "{system}"'])
    if as_json:
        output.print_json(report)
    elif not local_files.is_stream(file):
        # Otherwise the file may be standard output itself.
        output.say(f"Exported {reports.counted(report['documents'], 'document', 'documents')} to {file}.")
