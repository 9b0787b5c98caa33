"""Runs an XML or segment view in a process of its own, with limits on its time and memory.

Nothing can interrupt libxml2 or the JSON parser from inside a process, and a small file can make either of them take
gigabytes. A child can be killed, and its memory is then free again. This module is also the child's program.
"""

import json
import os
import resource
import subprocess
import sys
from contextlib import suppress
from typing import BinaryIO

from copydesk.domain.errors import CopydeskError, Invalid, NotFound, TooLarge
from copydesk.domain.files import limits
from copydesk.domain.files.views import segments
from copydesk.domain.files.views.characters import ViewTooLarge
from copydesk.domain.files.views.spans import Span
from copydesk.domain.json_values import Json, dump_json

# By the child's exit status. Its output is then the error's message.
_ERRORS: dict[int, type[CopydeskError]] = {10: Invalid, 11: NotFound, 12: TooLarge}
_OUT_OF_MEMORY = 13


def run(file: BinaryIO, view: Json) -> bytes:
    """The view's answer, as JSON. `view` is a list: the view's name, and its arguments."""
    seconds, memory = limits.PARSED_VIEW_SECONDS, limits.PARSED_VIEW_MEMORY_BYTES
    command = [sys.executable, "-P", "-m", __name__, json.dumps([view, seconds, memory])]
    # The child gets what Python needs to start, and no credentials.
    environment = {name: os.environ[name] for name in ("LD_LIBRARY_PATH", "PYTHONHOME") if name in os.environ}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    try:
        child = subprocess.run(
            command, stdin=file, stdout=subprocess.PIPE, env=environment, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        raise Invalid(
            f"The view was stopped after {seconds} seconds: use a simpler expression or a smaller file"
        ) from None
    if child.returncode == _OUT_OF_MEMORY:
        raise TooLarge(f"The view needs more than {memory} bytes of memory: use a simpler expression or a smaller file")
    if error := _ERRORS.get(child.returncode):
        raise error(child.stdout.decode())
    if child.returncode:
        raise RuntimeError(f"The view's process ended with status {child.returncode}")
    return child.stdout


def _answer(data: bytes, view: Json) -> Json:
    match view:
        case ["xpath", expression, prefix]:
            # Here, so that only this view loads lxml.
            from copydesk.domain.files.views import xpath

            return xpath.select(data, expression, prefix)
        case ["index", span, characters]:
            return segments.by_index(data, Span(*span), Span(*characters))
        case ["anchor", region]:
            return {"region": region, "segments": segments.by_anchor(data, segments.Region.parse(region))}
    raise ValueError(f"No such view: {view[0]}")


def _main() -> int:
    view, seconds, memory = json.loads(sys.argv[1])
    # The limit on time ends a child whose parent has died. macOS refuses the one on memory.
    for kind, most in (
        (resource.RLIMIT_CPU, int(seconds) + 5),
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_AS, memory),
    ):
        with suppress(ValueError):
            resource.setrlimit(kind, (most, most))
    try:
        output, status = dump_json(_answer(sys.stdin.buffer.read(), view)), 0
        if len(output) > limits.VIEW_ANSWER_BYTES:
            raise ViewTooLarge
    except MemoryError:
        return _OUT_OF_MEMORY
    except CopydeskError as error:
        output = str(error).encode(errors="replace")
        status = next(status for status, kind in _ERRORS.items() if isinstance(error, kind))
    sys.stdout.buffer.write(output)
    return status


if __name__ == "__main__":
    sys.exit(_main())
