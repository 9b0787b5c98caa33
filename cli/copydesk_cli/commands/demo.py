"""`copydesk demo`."""

from copydesk_cli import options, output
from copydesk_cli.interrupts import interruptible


def demo(as_json: options.Json = False) -> None:
    """Take a short tour of what Copydesk does.

    The tour starts its own copy of Copydesk, and leaves nothing behind.
    """
    with interruptible():
        from copydesk_cli.demo import run

        chapters = run(quiet=as_json)
    if as_json:
        output.print_json(chapters)
