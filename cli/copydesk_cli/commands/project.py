"""`copydesk project`."""

from typing import Annotated

import typer

from copydesk_cli import options, output

app = typer.Typer(no_args_is_help=True, help="Create and list projects.")


@app.command()
def create(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Up to 63 letters, digits, - and _.")],
    no_types: Annotated[bool, typer.Option("--no-types", help="Start without any file types.")] = False,
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """Create a project, and its first token.

    The project gets the starter config, and the token may do everything.
    """
    from copydesk_cli import admin

    with admin.storage(data, stack, region):
        token = admin.create_project(name, with_file_types=not no_types)
    if as_json:
        output.print_json({"project": name, "token": token})
    else:
        output.say(f"Created the project {name}. Its token is shown only this once:")
        output.say(token)


@app.command("list")
def list_(
    data: options.Data = None,
    stack: options.Stack = None,
    region: options.Region = None,
    as_json: options.Json = False,
) -> None:
    """List the stack's projects.

    This reads the whole table, so it takes a while on a large stack.
    """
    from copydesk.services.backups.listing import list_projects
    from copydesk_cli import admin
    from copydesk_cli.transfer.progress import progress_bar

    with admin.storage(data, stack, region):
        projects = list_projects(progress_bar)
    if as_json:
        output.print_json([{"project": one.name, "id": one.id, "createdAt": one.created_at} for one in projects])
    else:
        output.print_table(("Project", "Id", "Created"), projects)
