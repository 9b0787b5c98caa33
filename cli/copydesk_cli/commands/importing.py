"""`copydesk import`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from copydesk_cli import options, output, reports
from copydesk_cli.commands import sources

IDS_SHOWN = 20


def import_(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SOURCE", help="A WordPress export, a spreadsheet, a folder of Markdown or HTML, or JSON entries."
        ),
    ],
    system: Annotated[
        str | None,
        typer.Option("--system", metavar="NAME", help="Your name for the source. Use the same one every time."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check every entry, and write no document.")] = False,
    failures: Annotated[
        Path | None,
        typer.Option("--failures", metavar="FILE", help="Save the failed entries here, with their reasons."),
    ] = None,
    columns: sources.Columns = None,
    publish: sources.Publish = False,
    zone: sources.Timezone = None,
    date_order: sources.DateOrder = None,
    encoding: sources.Encoding = None,
    media: sources.Media = None,
    fetch_media: sources.FetchMedia = False,
    mapping: sources.Mapping = None,
    extend_config: sources.ExtendConfig = False,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Import documents from an export, a folder or a file.

    For example: copydesk import export.xml --system old-site

    It is safe to run again: unchanged documents are skipped. `copydesk undo` takes an import back.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.sources.importing import import_path
    from copydesk_cli.sources.options import choices

    chosen = choices(
        columns=columns,
        publish=publish,
        zone=zone,
        date_order=date_order,
        encoding=encoding,
        media=media,
        fetch_media=fetch_media,
        mapping=mapping,
        extend_config=extend_config,
    )
    with (
        reports.stoppable("What was sent is still being imported: see `copydesk jobs`. It is safe to run this again"),
        connect(url, token, data) as api,
    ):
        report = import_path(api, source, chosen, system=system, dry_run=dry_run, failures_path=failures)
    reports.warn_of(report["warnings"])
    reports.warn_of([_entry_warning(warning) for warning in report["entryWarnings"]])
    if as_json:
        output.print_json(report)
    else:
        _show(report, failures)
    if report["failures"]:
        raise typer.Exit(1)


def _show(report: dict[str, Any], failures: Path | None) -> None:
    is_source = "leftOut" in report
    reports.show_failures(report["failures"], ["place" if is_source else "line", "id", "reason"])
    sources.show_left_out(report.get("leftOut", {}))
    if added := report.get("addedToConfig"):
        output.say(f"Added to the config: {', '.join(added)}.")
    if retracted := report.get("retracted"):
        output.say(f"No longer public in the source: {_listed(retracted)}.")
    if images := report.get("images"):
        output.say(f"{reports.counted(images, 'image is', 'images are')} in the media library.")
    output.say(reports.summary(report["overview"], "entry", "entries"))
    changed = report["created"] + report["replaced"]
    if changed:
        output.say(f"Documents: {report['created']:,} new, {report['replaced']:,} replaced.")
    if report["dryRun"]:
        output.say(f"This was a dry run: no document was written. Its run is {report['run']}.")
    elif changed or report["overview"]["details"]["unpublished"]:
        output.say(f"To take this run back: copydesk undo {shlex.quote(report['run'])}")
    else:
        output.say(f"This run is {report['run']}.")
    if report["failures"] and failures:
        output.say(f"The failed entries are in {failures}.")
    elif report["failures"]:
        output.say(
            "Mend the source, and run this again." if is_source else "To save the failed entries, add --failures FILE."
        )
    if missing := report["missingTargets"]:
        output.say(f"Referred to, but never imported: {_listed(missing)}.")


def _listed(ids: list[str]) -> str:
    more = f" and {len(ids) - IDS_SHOWN:,} more, which --json lists" if ids[IDS_SHOWN:] else ""
    return ", ".join(ids[:IDS_SHOWN]) + more


def _entry_warning(warning: dict[str, Any]) -> str:
    others = f" and {warning['count'] - 1:,} more" if warning["count"] > 1 else ""
    place = warning.get("place") or f"line {warning['line']}"
    return f"{place}{others}: {warning['warning']}"
