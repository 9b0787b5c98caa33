"""How the commands that move many things report on them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from copydesk_cli import output
from copydesk_cli.interrupts import interruptible

TABLE_ROWS = 50
WARNING_LINES = 10


@contextmanager
def stoppable(consequence: str) -> Iterator[None]:
    try:
        with interruptible():
            yield
    except KeyboardInterrupt:
        output.warn(f"Interrupted. {consequence}.")
        raise typer.Exit(130) from None


def warn_of(warnings: Sequence[str]) -> None:
    for warning in warnings[:WARNING_LINES]:
        output.warn(f"Warning: {warning}")
    if len(warnings) > WARNING_LINES:
        output.warn(f"Warning: and {len(warnings) - WARNING_LINES:,} more, which --json lists")


def show_failures(failures: Sequence[dict[str, Any]], columns: Sequence[str]) -> None:
    if failures:
        rows = ([failure.get(column) for column in columns] for failure in failures[:TABLE_ROWS])
        output.print_table([column.capitalize() for column in columns], rows)
    if len(failures) > TABLE_ROWS:
        output.say(f"... and {len(failures) - TABLE_ROWS:,} more, which --json lists")


def summary(overview: dict[str, Any], singular: str, plural: str) -> str:
    details = ", ".join(f"{count:,} {state}" for state, count in overview["details"].items() if count)
    return counted(overview["total"], singular, plural) + (f": {details}." if details else ".")


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"
