"""`copydesk convert`, and the options for a source that `copydesk import` shares with it."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from copydesk_cli import options, output, reports

NAMES_SHOWN = 5

Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="FIELD=HEADER",
        help="The spreadsheet's column, by header or number, for id, title, body, date or a metadata handle.",
    ),
]
Publish = Annotated[bool, typer.Option("--publish", help="Publish rows and files, unless they say they are drafts.")]
Timezone = Annotated[
    str | None, typer.Option("--timezone", metavar="ZONE", show_default="UTC", help="For times that have no zone.")
]
DateOrder = Annotated[
    str | None, typer.Option("--date-order", metavar="dmy|mdy", help="How to read a date such as 03/04/2020.")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The charset, such as windows-1251, if it isn't UTF-8.")
]
Media = Annotated[
    Path | None, typer.Option("--media", metavar="DIR", help="The folder with the images, such as wp-content/uploads.")
]
FetchMedia = Annotated[bool, typer.Option("--fetch-media", help="Have the stack download the images.")]
Mapping = Annotated[
    Path | None,
    typer.Option("--mapping", metavar="FILE", help="TOML with the project's own types, components and metadata."),
]
ExtendConfig = Annotated[bool, typer.Option("--extend-config", help="Add what the source needs to the project config.")]


def convert(
    source: Annotated[
        Path,
        typer.Argument(metavar="SOURCE", help="A WordPress export, a spreadsheet, or a folder of Markdown or HTML."),
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON Lines to write; gzipped if it ends in .gz.")],
    columns: Columns = None,
    publish: Publish = False,
    zone: Timezone = None,
    date_order: DateOrder = None,
    encoding: Encoding = None,
    media: Media = None,
    mapping: Mapping = None,
    as_json: options.Json = False,
) -> None:
    """Convert an archive to JSON, without importing it.

    The result is a file of import entries. You can read it over, import it, or copy it to the drop bucket.
    Copydesk does not have to be running.
    """
    from copydesk_cli.sources import writing
    from copydesk_cli.sources.options import choices
    from copydesk_cli.transfer.local_files import is_stream

    chosen = choices(
        columns=columns,
        publish=publish,
        zone=zone,
        date_order=date_order,
        encoding=encoding,
        media=media,
        mapping=mapping,
    )
    with reports.stoppable("Nothing was written"):
        report = writing.convert(source, file, chosen)
    reports.warn_of(report["warnings"])
    if as_json:
        output.print_json(report)
    elif is_stream(file):
        # The file may be standard output itself.
        reports.warn_of([f"{failure['place']}: {failure['reason']}" for failure in report["failures"]])
        reports.warn_of([f"Left out: {line}" for line in left_out_lines(report["leftOut"])])
    else:
        reports.show_failures(report["failures"], ["place", "reason"])
        show_left_out(report["leftOut"])
        output.say(reports.summary(report["overview"], "entry", "entries"))
    if report["failures"]:
        raise typer.Exit(1)


def show_left_out(left_out: dict[str, int]) -> None:
    if left_out:
        output.say("Left out:")
    for line in left_out_lines(left_out):
        output.say(f"  {line}")


def left_out_lines(left_out: dict[str, int]) -> list[str]:
    """A line for each kind, with its commonest names."""
    kinds: dict[str, dict[str, int]] = defaultdict(dict)
    for key, count in sorted(left_out.items(), key=lambda item: -item[1]):
        kind, _, name = key.partition(": ")
        kinds[kind][name] = count
    lines = []
    for kind, counts in sorted(kinds.items()):
        names = [name for name in counts if name]
        more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
        lines.append(
            f"{kind}: {sum(counts.values()):,}" + (f" ({', '.join(names[:NAMES_SHOWN])}{more})" if names else "")
        )
    return lines
