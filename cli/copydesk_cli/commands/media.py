"""`copydesk media`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from copydesk_cli import options, output, reports

app = typer.Typer(no_args_is_help=True, help="Add images, videos and files to the media library.")


@app.command()
def add(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A file, or a folder with its subfolders.")],
    system: Annotated[
        str, typer.Option("--system", metavar="NAME", help="The system name of the documents that will use the files.")
    ],
    media_type: Annotated[
        str | None,
        typer.Option("--type", metavar="HANDLE", help="A media type. If left out: image, video or file, by the bytes."),
    ] = None,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Upload a file or a folder to the media library.

    A file's path below PATH, such as 2020/ferry.jpg, becomes its external id. Import entries name it by that id.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.media.uploading import LocalFile, upload_files
    from copydesk_cli.transfer.uploading import find_files

    files, left_out = find_files(path)
    with reports.stoppable("It is safe to run this again"), connect(url, token, data) as api:
        results = upload_files(api, system, [LocalFile(file.path, file.name) for file in files], media_type)
    counts = Counter(result.state for result in results)
    details = {state: counts[state] for state in ("created", "replaced", "unchanged", "failed")}
    overview = {"total": len(results), "details": details}
    failures = [{"file": output.printable(one.external_id), "reason": one.reason} for one in results if one.reason]
    reports.warn_of([f"{name} was left out, as it is hidden or a link to a folder" for name in left_out])
    if as_json:
        entries = [
            {"externalId": one.external_id, "state": one.state, "mediaId": one.media_id, "url": one.url}
            for one in results
            if not one.reason
        ]
        output.print_json({"overview": overview, "entries": entries, "failures": failures, "leftOut": left_out})
    else:
        reports.show_failures(failures, ["file", "reason"])
        output.say(reports.summary(overview, "file", "files"))
    if failures:
        raise typer.Exit(1)
