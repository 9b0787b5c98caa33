"""The `copydesk` command.

Commands import what is slow to load (boto3, httpx, the layer) inside their functions, so that `--help` is quick.
"""

import io
import sys
from typing import Annotated

import typer

from copydesk_cli import output
from copydesk_cli.command_list import CommandsBySection
from copydesk_cli.commands import (
    backup,
    config,
    demo,
    files,
    importing,
    jobs,
    media,
    project,
    search,
    serve,
    sources,
    token,
    transfer,
)
from copydesk_cli.errors import CliError

app = typer.Typer(
    cls=CommandsBySection,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(serve.serve)
app.command()(demo.demo)
app.command("import")(importing.import_)
app.command()(jobs.undo)
app.command()(sources.convert)
app.command()(files.upload)
app.command()(files.download)
app.command()(transfer.export)
app.command()(backup.backup)
app.command()(backup.restore)
app.command()(backup.check)
app.command()(search.search)
app.command()(search.reindex)
app.add_typer(jobs.app, name="jobs")
app.add_typer(media.app, name="media")
app.add_typer(project.app, name="project")
app.add_typer(token.app, name="token")
app.add_typer(config.app, name="config")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        output.say(f"copydesk {version('copydesk')}")
        raise typer.Exit


@app.callback()
def root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Copydesk imports, keeps, searches and publishes documents.

    Start with `copydesk demo` or `copydesk serve`. For more on a command, run `copydesk COMMAND --help`.
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="copydesk")
    except CliError as error:
        output.warn(f"Error: {error}")
        sys.exit(1)
