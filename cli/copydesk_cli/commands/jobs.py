"""`copydesk jobs` and `copydesk undo`."""

from typing import Annotated, Any

import typer

from copydesk_cli import options, output, reports
from copydesk_cli.errors import CliError

app = typer.Typer()

RunOrJob = Annotated[
    str,
    typer.Argument(
        metavar="RUN_OR_JOB", callback=options.not_empty, help="A run or a job, as `copydesk jobs` lists it."
    ),
]


@app.callback(invoke_without_command=True)
def jobs(
    context: typer.Context,
    system: Annotated[
        str | None, typer.Option("--system", metavar="NAME", help="Only imports under this system name.")
    ] = None,
    run: Annotated[str | None, typer.Option("--run", metavar="RUN", help="List each job of this run.")] = None,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many runs and single jobs to list.")] = 20,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """List the latest imports, or cancel one.

    A job is one batch of documents. A run is all the jobs of one `copydesk import`.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.jobs import listing

    if context.invoked_subcommand:
        # Options that stand before `cancel` count for it too.
        context.obj = {"url": url, "token": token, "data": data, "as_json": as_json}
        return
    with connect(url, token, data) as api:
        report = listing.latest(api, system, run, limit)
    rows = report["jobs"] if run else [*report["runs"], *(job for job in report["jobs"] if not job["run"])]
    if as_json:
        output.print_json(report)
    elif rows:
        newest_first = sorted(rows, key=lambda row: row["startedAt"], reverse=True)
        output.print_table(
            ["Run or job", "Started (UTC)", "System", "Kind", "State", "Result"], map(_row, newest_first)
        )
    else:
        output.say("There are no such jobs." if system or run else "There are no jobs yet.")


@app.command()
def cancel(
    context: typer.Context,
    run_or_job: RunOrJob,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Stop a run or a job.

    The documents that it has already imported stay.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.jobs import cancelling

    earlier = context.obj
    with connect(url or earlier["url"], token or earlier["token"], data or earlier["data"]) as api:
        cancelled = cancelling.cancel(api, run_or_job)
    if as_json or earlier["as_json"]:
        output.print_json({"cancelled": cancelled})
    else:
        output.say(f"Cancelled {reports.counted(len(cancelled), 'job', 'jobs')}. What was already done is kept.")


def undo(
    run_or_job: RunOrJob,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and change nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Don't ask first.")] = False,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Take back an import.

    Documents that it created are removed, and those that it changed are put back as they were. A document that has
    changed since the import is left alone.
    """
    from copydesk_cli.api import connect
    from copydesk_cli.jobs import undoing

    stopping = reports.stoppable("If the undo has started, it keeps running: `copydesk jobs` shows it")
    with stopping, connect(url, token, data) as api:
        report = undoing.undo(api, run_or_job, dry_run=dry_run or not yes)
        counts = report["overview"]["details"]
        if not (dry_run or yes) and (counts["reverted"] or counts["removed"]):
            _ask(report["overview"])
            report = undoing.undo(api, run_or_job, dry_run=False)
    if as_json:
        output.print_json(report | {"dryRun": dry_run})
    else:
        reports.show_failures(report["failures"] + report["skipped"], ["id", "reason"])
        output.say(reports.summary(report["overview"], "document", "documents"))
        if report["dryRun"]:
            output.say("This was a dry run: nothing was changed." if dry_run else "Nothing was changed.")
    if report["failures"]:
        raise typer.Exit(1)


def _ask(overview: dict[str, Any]) -> None:
    output.warn(f"This would be the result for {reports.summary(overview, 'document', 'documents')}")
    try:
        is_wanted = typer.confirm("Undo?", err=True)
    except typer.Abort:
        is_wanted = False
    if not is_wanted:
        raise CliError("Nothing was changed. To undo without being asked, add --yes")


def _row(row: dict[str, Any]) -> list[str]:
    kind = row.get("kind") or f"run of {reports.counted(row['jobs'], 'job', 'jobs')}"
    return [
        row.get("id") or row["run"],
        row["startedAt"][:19].replace("T", " "),
        row["systemName"],
        f"{kind}, dry" if row.get("dryRun") else kind,
        "running" if row["state"] == "started" else "cancelled" if row.get("cancelled") else row["state"],
        reports.summary(row["overview"], "entry", "entries").rstrip("."),
    ]
