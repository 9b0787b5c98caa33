"""`copydesk token`."""

import re
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from copydesk_cli import options, output
from copydesk_cli.errors import CliError

if TYPE_CHECKING:
    from copydesk.domain.projects.scopes import Scope

app = typer.Typer(no_args_is_help=True, help="Create, list and revoke tokens.")

UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days", "w": "weeks"}


@app.command()
def create(
    project: Annotated[str, typer.Option(metavar="NAME", help="The project that it is for.")],
    scope: Annotated[
        list[str],
        typer.Option(
            "--scope",
            metavar="SCOPE",
            help="public-api:read, public-api:drafts:read, public-api:write, public-api:config:read or "
            "public-api:config:write. Repeatable.",
        ),
    ],
    expires: Annotated[
        str | None,
        typer.Option(metavar="WHEN", show_default="never", help="An ISO 8601 time, or a span such as 12h or 90d."),
    ] = None,
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """Create a token. It is shown only once."""
    from copydesk.services.projects import tokens
    from copydesk_cli import admin

    scopes = [_scope(name) for name in scope]
    expires_at = None if expires is None else expiry(expires, datetime.now(UTC))
    with admin.storage(data, stack, region):
        issued = tokens.issue_token(project, scopes, expires_at)
    if as_json:
        output.print_json({"id": issued.id, "token": issued.token})
    else:
        output.say(f"Created the token {issued.id}. It is shown only this once:")
        output.say(issued.token)


@app.command("list")
def list_(
    project: Annotated[str, typer.Option(metavar="NAME", help="The project.")] = "default",
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """List a project's tokens, without their secrets."""
    from copydesk.services.projects import tokens
    from copydesk_cli import admin

    with admin.storage(data, stack, region):
        found = tokens.list_tokens(project)
    if as_json:
        output.print_json(
            [
                {"id": token.id, "scopes": token.scopes, "createdAt": token.created_at, "expiresAt": token.expires_at}
                for token in found
            ]
        )
    else:
        output.print_table(
            ["Id", "Scopes", "Created", "Expires"],
            [[token.id, " ".join(token.scopes), token.created_at, token.expires_at or "never"] for token in found],
        )


@app.command()
def revoke(
    token_id: Annotated[str, typer.Argument(metavar="ID", help="As `token create` and `token list` show it.")],
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """Revoke a token."""
    from copydesk.services.projects import tokens
    from copydesk_cli import admin

    with admin.storage(data, stack, region):
        tokens.revoke_token(token_id)
    if as_json:
        output.print_json({"id": token_id, "revoked": True})
    else:
        output.say(f"Revoked {token_id}.")


def expiry(text: str, now: datetime) -> datetime:
    from copydesk.domain.errors import CopydeskError
    from copydesk.domain.instants import parse_instant, to_datetime

    try:
        span = re.fullmatch(r"([0-9]+) ?([smhdw])", text.strip().lower())
        moment = now + timedelta(**{UNITS[span[2]]: int(span[1])}) if span else to_datetime(parse_instant(text))
    except (ValueError, OverflowError, CopydeskError) as error:
        raise CliError(
            f"--expires takes a time such as 2030-12-31T12:00Z or a span such as 12h or 90d, not {text}"
        ) from error
    if moment <= now:
        raise CliError(f"--expires must be in the future, and {text} is not")
    return moment


def _scope(name: str) -> "Scope":
    from copydesk.domain.projects.scopes import Scope

    try:
        return Scope(name)
    except ValueError as error:
        raise CliError(f"There is no scope {name}: choose from {', '.join(Scope)}") from error
