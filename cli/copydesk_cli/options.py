"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer


def not_empty(value: str | None) -> str | None:
    """An unset shell variable gives an empty value. Taken as no value, it would turn a command on something else."""
    if value == "":
        raise typer.BadParameter("It is empty")
    return value


Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]

Url = Annotated[
    str | None,
    typer.Option("--url", envvar="COPYDESK_URL", metavar="URL", callback=not_empty, help="The API's address."),
]
Token = Annotated[
    str | None,
    typer.Option(
        "--token", envvar="COPYDESK_TOKEN", metavar="TOKEN", callback=not_empty, help="A token of the project."
    ),
]
Data = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", show_default=".copydesk", help="The data folder of a running local stack."),
]
Stack = Annotated[
    str | None,
    typer.Option(
        "--stack",
        metavar="NAME",
        callback=not_empty,
        help="A deployed CloudFormation stack, reached with your AWS credentials.",
    ),
]
Region = Annotated[
    str | None,
    typer.Option("--region", metavar="REGION", callback=not_empty, help="The stack's region, if not your profile's."),
]
