"""The memory and the time that `copydesk backup`, `restore` and `check` take on a large project."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk_cli.api import DOCUMENTS, Api
from copydesk_cli.local.stack import LocalStack

_ARTICLES = 20_000
_PROJECT = "archive"

# A child's own high-water mark. The system's figure for it would start from this process's.
_COMMAND = """
import atexit, re, runpy
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
runpy.run_module("copydesk_cli", run_name="__main__")
"""


def measure(options: Options) -> Iterator[Figure]:
    count = options.scaled(_ARTICLES)
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "backup.tar.gz")
        with LocalStack() as stack:
            token = stack.create_project(_PROJECT)
            with Api(stack.url, token) as api:
                driver.wait_for(api, driver.post_all(api, driver.request_bodies(islice(options.entries(), count))))
                before = _page(api)
            yield from _run(stack, count, "backup", file, "--project", _PROJECT)
        yield Figure("The file", Path(file).stat().st_size / 1e6, "MB")
        with LocalStack() as stack, Api(stack.url, token) as api:
            yield from _run(stack, count, "restore", file)
            yield from _run(stack, count, "check", "--project", _PROJECT)
            driver.expect(_page(api) == before, True, "The same publications after the restore")


def _page(api: Api) -> Any:
    return api.json("GET", f"{DOCUMENTS}/documents/latestPublications")["results"]


def _run(stack: LocalStack, count: int, *arguments: str) -> Iterator[Figure]:
    command = [sys.executable, "-c", _COMMAND, *arguments, "--json", f"--data={stack.folder.path}"]
    started = time.perf_counter()
    *lines, peak_kilobytes = subprocess.check_output(command, text=True).splitlines()
    seconds = time.perf_counter() - started
    driver.expect(json.loads("".join(lines)).get("documents", count), count, "Documents")
    yield Figure(f"{arguments[0]} of {count:,} articles: time", seconds, "s")
    yield Figure(f"{arguments[0]} of {count:,} articles: peak", int(peak_kilobytes) / 1024, "MB", at_most=256)
