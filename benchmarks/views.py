"""A few lines of a large text: the function's peak memory, and how often it fetches the text."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk_cli.api import Api
from copydesk_cli.local import aws
from copydesk_cli.local.stack import LocalStack
from copydesk_cli.transfer.uploading import upload

_TEXT_BYTES = 50_000_000
_VIEWS = 10

# One instance of the function, in a process whose high-water mark is its own.
_FUNCTION = """
import base64, json, re, sys, time
from copydesk.storage import aws
from files_api.handler import handle
fetches, views = [], []
aws.s3().meta.events.register("before-call.s3.GetObject", lambda **_: fetches.append(1))
for event in json.load(sys.stdin):
    started = time.process_time()
    answer = handle(event, None)
    assert answer["statusCode"] == 200, answer
    views.append([base64.b64decode(answer["body"]).decode(), time.process_time() - started, len(fetches)])
print(json.dumps([views, int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])]))
"""


def measure(options: Options) -> Iterator[Figure]:
    count = max(options.scaled(_TEXT_BYTES) // len(_line(0, "\r\n").encode()), 3 * _VIEWS)
    # The last lines come first, as they take the most reading.
    starts = [count - 3 - view * (count // _VIEWS) for view in range(_VIEWS)]
    with LocalStack() as stack, Api(stack.url, stack.token) as api, tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "log.txt")
        text.write_bytes("".join(_line(number, "\r\n") for number in range(count)).encode())
        megabytes = text.stat().st_size / 1e6
        driver.expect(upload(api, text, "text")["failures"], [], "Failed uploads")
        (document,) = api.json("GET", "/rest/documents")["items"]
        (file,) = api.json("GET", f"/rest/documents/{document['id']}/files")["items"]
        (version,) = api.json("GET", f"/rest/files/{file['id']}/versions")["items"]
        paths = [f"/view/versions/{version['id']}/text/lines/{start}/{start + 2}" for start in starts]
        views, peak_kilobytes = json.loads(_run_function(stack, paths))
    answers, seconds, fetches = zip(*views, strict=True)
    expected = tuple("".join(_line(start + step, "\n") for step in range(3)) for start in starts)
    driver.expect(answers, expected, "The lines")
    yield Figure(f"Peak memory: three lines of a text of {megabytes:.0f} MB", peak_kilobytes / 1024, "MB", at_most=256)
    yield Figure("Fetches from S3 for the first view", fetches[0], "", at_least=1, at_most=1)
    yield Figure(f"Fetches from S3 for {_VIEWS - 1} more", fetches[-1] - fetches[0], "", at_most=0)
    yield Figure("CPU time of the slowest repeated view", max(seconds[1:]) * 1000, "ms")


def _line(number: int, end: str) -> str:
    """With an emoji, Python needs four bytes for every character."""
    return f"{number:08} The ferry from Köln is late again, says the harbour master 😀{end}"


def _run_function(stack: LocalStack, paths: list[str]) -> str:
    headers = {"Authorization": f"Bearer {stack.token}"}
    events = [{"httpMethod": "GET", "path": path, "headers": headers} for path in paths]
    own = {
        "COPYDESK_TABLE": stack.table,
        "COPYDESK_BUCKET": stack.store_bucket,
        "COPYDESK_AWS_ENDPOINT": stack.aws_endpoint,
        "PYTHONPATH": str(Path(__file__).parents[1] / "functions"),
    }
    environment = os.environ | aws.ISOLATED_ENVIRONMENT | own
    command = [sys.executable, "-c", _FUNCTION]
    return subprocess.check_output(command, input=json.dumps(events), env=environment, text=True).splitlines()[-1]
