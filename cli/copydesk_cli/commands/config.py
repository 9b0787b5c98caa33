"""`copydesk config`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from copydesk_cli import options, output, reports
from copydesk_cli.errors import CliError

if TYPE_CHECKING:
    from copydesk_cli.api import Api

app = typer.Typer(no_args_is_help=True, help="Read and change the project config.")

File = Annotated[Path, typer.Argument(metavar="FILE", help="The whole config, as `config get` prints it.")]

PREVIEW_LENGTH = 80


@app.command()
def get(
    url: options.Url = None, token: options.Token = None, data: options.Data = None, _as_json: options.Json = False
) -> None:
    """Print the project config as JSON."""
    from copydesk_cli.api import DOCUMENTS, connect

    with connect(url, token, data) as api:
        output.print_json(api.json("GET", f"{DOCUMENTS}/projectConfig"))


@app.command()
def plan(
    file: File,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Check a config, and show what publishing it would change."""
    from copydesk_cli.api import connect

    config = read_config(file)
    with connect(url, token, data) as api:
        _submit(api, config, only_plan=True, as_json=as_json)


@app.command()
def publish(
    file: File,
    url: options.Url = None,
    token: options.Token = None,
    data: options.Data = None,
    as_json: options.Json = False,
) -> None:
    """Replace the project's config with the one in a file."""
    from copydesk_cli.api import connect

    config = read_config(file)
    with connect(url, token, data) as api:
        _submit(api, config, only_plan=False, as_json=as_json)


def read_config(file: Path) -> dict[str, Any]:
    try:
        content = file.read_bytes()
    except OSError as error:
        raise CliError(f"Can't read {file}: {error.strerror}") from error
    try:
        config = json.loads(_decode(file, content))
    except json.JSONDecodeError as error:
        raise CliError(f"{file} is not JSON: {error.msg} at line {error.lineno}, column {error.colno}") from error
    except (ValueError, RecursionError) as error:
        raise CliError(f"{file} can't be read as JSON: {error}") from error
    if not isinstance(config, dict):
        raise CliError(f"{file} must hold a JSON object, as `copydesk config get` prints it")
    return config


def _decode(file: Path, content: bytes) -> str:
    from copydesk.domain.errors import Invalid
    from copydesk.entry_files.texts import decode_text

    try:
        text, warning = decode_text(content)
    except Invalid as error:
        raise CliError(f"{file}: {error}") from None
    if warning:
        output.warn(f"Warning: {file} is not UTF-8, and is read as Windows-1252")
    return text


def _submit(api: "Api", config: dict[str, Any], *, only_plan: bool, as_json: bool) -> None:
    from copydesk_cli.api import DOCUMENTS

    # Encoded here, so that the API is the one to name a NaN or half a surrogate pair.
    body = json.dumps({"plan": only_plan, "channelConfig": config})
    result = api.json("POST", f"{DOCUMENTS}/projectConfig", content=body, headers={"Content-Type": "application/json"})
    reports.warn_of([f"{warning['pointer']}: {warning['message']}" for warning in result.get("warnings", [])])
    if as_json:
        output.print_json(result)
    elif result["ok"]:
        _show_changes(result, only_plan)
    else:
        problems = [*result.get("schemaErrors", []), *result.get("violations", [])]
        output.print_table(["Where", "Problem"], [[problem["pointer"], problem["message"]] for problem in problems])
        output.say("The config was refused, and nothing was changed.")
    if not result["ok"]:
        raise typer.Exit(1)


def _show_changes(result: dict[str, Any], only_plan: bool) -> None:
    if not result["patches"]:
        output.say("No changes.")
        return
    output.print_table(
        ["Action", "Where", "Before", "After"],
        [
            [patch["action"], patch["pointer"], _preview(patch.get("valueBefore")), _preview(patch.get("value"))]
            for patch in result["patches"]
        ],
    )
    output.say("Nothing was published." if only_plan else f"Published revision {result['revisionNumber']}.")


def _preview(value: Any) -> str:
    text = "" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= PREVIEW_LENGTH else f"{text[: PREVIEW_LENGTH - 3]}..."
