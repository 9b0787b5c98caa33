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
    undoing,
    editing,
    delivering,
    searching,
    picturing,
    versioning,
    dropping,
    restoring,
]


def run(*, quiet: bool) -> list[dict[str, Any]]:
    """Returns each chapter's title and steps."""
    say = (lambda _line: None) if quiet else output.say
    say("Deploying template.yaml to an AWS emulator on 127.0.0.1 ...")
    chapters = []
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        for number, chapter in enumerate(CHAPTERS, start=1):
            say("")
            say(f"{number}. {chapter.TITLE}")
            tour = Tour(stack, api, say)
            chapter.run(tour)
            chapters.append({"title": chapter.TITLE, "steps": tour.steps})
    say("")
    say("Done, and nothing was kept. `copydesk serve` runs a stack that keeps its data.")
    return chapters
