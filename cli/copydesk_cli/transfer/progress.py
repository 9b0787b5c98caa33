"""A progress bar on standard error. Without a terminal, a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TextColumn
from rich.text import Text

from copydesk_cli import output

_LINE_SECONDS = 10


class _Figures(ProgressColumn):
    def render(self, task: Task) -> Text:
        done, total, elapsed = int(task.completed), int(task.total or 0), task.elapsed
        if task.total is None:
            return Text(f"{done:,}")
        if not done or not elapsed:
            return Text(f"0/{total:,}")
        left = timedelta(seconds=round((total - done) * elapsed / done))
        return Text(f"{done:,}/{total:,}, {done / elapsed:,.1f}/s, {left} left")


@contextmanager
def progress_bar(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with how many are done. The total may be unknown."""
    console, figures = Console(file=sys.stderr), _Figures()
    bar = Progress(TextColumn(label), BarColumn(), figures, console=console, redirect_stdout=False)
    task = bar.add_task(label, total=total)
    said_at = time.monotonic()

    def show(done: int) -> None:
        nonlocal said_at
        bar.update(task, completed=done)
        if not console.is_terminal and time.monotonic() - said_at > _LINE_SECONDS:
            output.warn(f"{label} {figures.render(bar.tasks[0])}")
            said_at = time.monotonic()

    if console.is_terminal:
        with bar:
            yield show
    else:
        yield show
