"""How the commands that move many things report on them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from copydesk_cli import output
from copydesk_cli.interrupts import interruptible

TABLE_ROWS = 50
WARNING_LINES = 10
# Reasons that differ only in a line, an index, a size or a faulty date are one reason. A quoted name sets them apart.
_QUOTE_OR_NUMBER = re.compile(r"""("[^"]*[A-Za-z]{2}[^"]*")|"[^"]*"|\d+""")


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
    """A row for each reason, the commonest first, with its count and its first failure."""
    by_reason = defaultdict[str, list[dict[str, Any]]](list)
    for failure in failures:
        by_reason[_QUOTE_OR_NUMBER.sub(r"\1", failure["reason"])].append(failure)
    groups = sorted(by_reason.values(), key=len, reverse=True)
    if groups:
        rows = ([f"{len(group):,}", *map(group[0].get, columns)] for group in groups[:TABLE_ROWS])
        output.print_table(["Count", f"First {columns[0]}", *map(str.capitalize, columns[1:])], rows)
    if len(groups) > TABLE_ROWS:
        output.say(f"... and {counted(len(groups) - TABLE_ROWS, 'more reason', 'more reasons')}")
    if len(failures) > min(len(groups), TABLE_ROWS):
        output.say("--json lists every failure.")


def summary(overview: dict[str, Any], singular: str, plural: str) -> str:
    details = ", ".join(f"{count:,} {state}" for state, count in overview["details"].items() if count)
    return counted(overview["total"], singular, plural) + (f": {details}." if details else ".")


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"
