"""A walk through the product on a throw-away stack.

A chapter is a module with a `TITLE` and a `run(tour)`. It makes what it needs, so chapters can come in any order.
"""

from typing import Any

from copydesk_cli import output
from copydesk_cli.api import Api
from copydesk_cli.demo import (
    delivering,
    dropping,
    editing,
    importing,
    migrating,
    picturing,
    restoring,
    searching,
    undoing,
    versioning,
)
from copydesk_cli.demo.tour import Tour
from copydesk_cli.local.stack import LocalStack

CHAPTERS = [
    migrating,
    importing,
    dropping,
    undoing,
    editing,
    searching,
    picturing,
    delivering,
    versioning,
    restoring,
]


def run(*, quiet: bool) -> list[dict[str, Any]]:
    """Returns each chapter's title and steps."""
    say = (lambda _line: None) if quiet else output.say
    say("Copydesk moves documents out of an old system, keeps every version, and serves them.")
    say("This tour runs it on an AWS emulator on your machine. Each step is real, and -> marks its result.")
    say("Starting ...")
    chapters = []
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        for number, chapter in enumerate(CHAPTERS, start=1):
            say("")
            say(f"{number}. {chapter.TITLE}")
            tour = Tour(stack, api, say)
            chapter.run(tour)
            chapters.append({"title": chapter.TITLE, "steps": tour.steps})
    say("")
    say("Done, and nothing was kept. To try it yourself, run `copydesk serve`, and open the console link it prints.")
    return chapters
