"""`copydesk export`."""

from pathlib import Path
from typing import Annotated

import typer

from copydesk_cli import options, output, reports


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON Lines to write; gzipped if it ends in .gz.")],
    system: Annotated[
        str, typer.Option("--system", metavar="NAME", help="The system name that the documents were imported under.")
    ],
    keep_ids: Annotated[
        bool, typer.Option("--keep-ids", help="Include each documentId, so that references keep working.")
    ] = False,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Write documents to a file that `import` can read.

    The file has no history, attached files, embargoes or schedules. To save everything, use `copydesk backup`.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.transfer import exporting, local_files

    with reports.stoppable("Nothing was written"), connect(url, token, data) as api:
        report = exporting.export(api, file, system, keep_ids=keep_ids)
    reports.warn_of(
        [f'"{name}" has an embargo or a schedule, which is not exported' for name in report["withEmbargoOrSchedule"]]
    )
    if edited := report["changedSinceImport"]:
        how_many = reports.counted(len(edited), "document", "documents")
        output.warn(
            f"Warning: commands or schedules last changed {how_many}, which "
            "--json lists. If you import this file elsewhere, and their source sends them there again, "
            "that import will overwrite them, and may publish them again"
        )
    if referring := report["withReferences"]:
        output.warn(
            f"Warning: references by id, in {reports.counted(len(referring), 'document', 'documents')}, will point "
            "elsewhere or nowhere in another project. To keep the ids, add --keep-ids"
        )
    reports.warn_of([_unknown_property(name, ids) for name, ids in report["withUnknownProperties"].items()])
    if not report["documents"]:
        reports.warn_of([f'The project has no documents from the system "{system}"'])
    if as_json:
        output.print_json(report)
    elif not local_files.is_stream(file):
        # Otherwise the file may be standard output itself.
        output.say(f"Exported {reports.counted(report['documents'], 'document', 'documents')} to {file}.")


def _unknown_property(name: str, ids: list[str]) -> str:
    return (
        f'"{name}" is not in the config, but is in the metadata or translations of '
        f'{reports.counted(len(ids), "document", "documents")}, such as "{ids[0]}". An import will refuse it. '
        "Put it back in the config, or clear it with setMetadataProperty and a null value, and publish"
    )
