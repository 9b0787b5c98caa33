"""`copydesk serve`."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from copydesk_cli import options, output
from copydesk_cli.interrupts import interruptible
from copydesk_cli.local.folder import DEFAULT_FOLDER

if TYPE_CHECKING:
    from copydesk_cli.local.stack import LocalStack


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The API's port. 0 takes any free one.")] = 9090,
    data: Annotated[Path, typer.Option(metavar="DIR", help="Where the stack keeps its data.")] = DEFAULT_FOLDER,
    aws_port: Annotated[int, typer.Option(min=0, max=65535, help="The AWS emulator's port. 0 takes any free one.")] = 0,
    as_json: options.Json = False,
) -> None:
    """Run Copydesk on this machine, until Ctrl-C.

    It listens on 127.0.0.1 only, and needs no AWS account. Your data is kept for the next start.
    """
    with interruptible(), suppress(KeyboardInterrupt):
        from copydesk_cli.local.stack import LocalStack

        with LocalStack(data, port=port, aws_port=aws_port) as stack:
            if as_json:
                output.print_json(stack.connection)
            else:
                _welcome(stack)
            stack.emulator.wait()


def _welcome(stack: "LocalStack") -> None:
    from copydesk_cli.api import DOCUMENTS

    output.say(f"Copydesk is ready at {stack.url}")
    output.say()
    output.say(f'  curl -H "Authorization: Bearer {stack.token}" {stack.url}{DOCUMENTS}/projectConfig')
    output.say()
    # A browser never sends the fragment, so the token reaches no log.
    output.say(f"Console:    {stack.url}/console/#token={stack.token}")
    output.say(f"Connection: {stack.folder.connection_file}")
    output.say(f"Log:        {stack.folder.log_file}")
    output.say("Ctrl-C saves the data and stops.")
