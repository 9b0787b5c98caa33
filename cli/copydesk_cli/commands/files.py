"""`copydesk upload` and `download`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from copydesk_cli import options, output, reports


def upload(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A file, or a folder with its subfolders.")],
    type_name: Annotated[str, typer.Option("--type", metavar="NAME", help="The file type, such as text or pdf.")],
    system: Annotated[
        str | None, typer.Option("--system", metavar="NAME", help="The system name, if several systems share the ids.")
    ] = None,
    keep_extension: Annotated[
        bool, typer.Option("--keep-extension", help="Make the extension part of the id.")
    ] = False,
    keep_gzip: Annotated[bool, typer.Option("--keep-gzip", help="Store .gz files as they are, not unpacked.")] = False,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Attach files to documents, keeping every version.

    A file's path says which document it belongs to: scans/1999/03.pdf, uploaded as part of scans/, goes to the
    document with the external id 1999/03. It is safe to run again.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.transfer import uploading

    with reports.stoppable("It is safe to run this again"), connect(url, token, data) as api:
        report = uploading.upload(api, path, type_name, system, keep_extension=keep_extension, keep_gzip=keep_gzip)
    reports.warn_of([f"{name} was left out, as it is hidden or a link to a folder" for name in report["leftOut"]])
    reports.warn_of(
        [
            f"{one['file']} was unpacked, and stored as {one['filename']}. --keep-gzip stores it as it is"
            for one in report["unpacked"]
        ]
    )
    _finish(report, as_json=as_json)


def download(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write to. It is made if it is missing.")],
    type_name: Annotated[str | None, typer.Option("--type", metavar="NAME", help="Only files of this type.")] = None,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Save the newest version of each attached file.

    Each file is named after its document's external id. It is safe to run again.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.transfer import downloading

    with reports.stoppable("It is safe to run this again"), connect(url, token, data) as api:
        report = downloading.download(api, folder, type_name)
    reports.warn_of(
        [f'"{one["id"]}" is saved as {one["file"]}: its own name is unsafe or taken' for one in report["renamed"]]
    )
    reports.warn_of(
        [f"Your {one['file']} matched no stored version, and is kept as {one['keptAs']}" for one in report["setAside"]]
    )
    _finish(report, as_json=as_json)


def _finish(report: dict[str, Any], *, as_json: bool) -> None:
    if as_json:
        output.print_json(report)
    else:
        reports.show_failures(report["failures"], ["file", "reason"])
        output.say(reports.summary(report["overview"], "file", "files"))
    if report["failures"]:
        raise typer.Exit(1)
