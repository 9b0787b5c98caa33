"""Each built function's start, against importing the libraries that it needs and making one client."""

import os
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk_cli.local.aws import ISOLATED_ENVIRONMENT

_ROOT = Path(__file__).parents[1]
_ROUNDS = 15

# Listed by hand: taking them from what a function imports would hide an import that it doesn't need.
_ALWAYS = (
    "import boto3, pynamodb.models; from pydantic import BaseModel, Field; from aws_lambda_powertools import Logger"
)
_BATCHES = "from aws_lambda_powertools.utilities.batch import BatchProcessor"
_LIBRARIES = {
    "documents_api": _ALWAYS,
    "files_api": _ALWAYS,
    "media_server": _ALWAYS,
    "media_worker": f"{_ALWAYS}; {_BATCHES}",
    "import_worker": f"{_ALWAYS}; {_BATCHES}",
    "import_failures": f"{_ALWAYS}; {_BATCHES}",
    "drop_ingest": f"{_ALWAYS}; {_BATCHES}",
    "scheduler": f"{_ALWAYS}; {_BATCHES}",
    "notifier": _ALWAYS,
    "index_feed": "import boto3; from aws_lambda_powertools import Logger",
    "indexer": f"{_ALWAYS}; import tantivy",
    "webhook_sender": f"import boto3; from aws_lambda_powertools import Logger; {_BATCHES}",
}
_FIRST_ROUTES = {"documents_api": ("document_routes", "command_routes"), "files_api": ("task_routes",)}
_TIMED = "import time; began = time.perf_counter(); {}; print(time.perf_counter() - began)"


def measure(options: Options) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        build = Path(folder)
        # What `sam build` runs for the layer. A function's own package is copied as it is.
        layer = ["make", "--silent", "-C", str(_ROOT / "layers/core"), "build-CoreLayer", f"ARTIFACTS_DIR={build}"]
        subprocess.run(layer, check=True, capture_output=True)
        path = os.pathsep.join([str(_ROOT / "functions"), str(build / "python")])
        environment = {**os.environ, **ISOLATED_ENVIRONMENT, "PYENV_VERSION": "3.13"}
        python = _output(["python3.13", "-c", "import sys; print(sys.executable)"], environment)
        environment |= {"PYTHONPATH": path, "COPYDESK_TABLE": "none", "AWS_LAMBDA_FUNCTION_NAME": "benchmark"}
        # As in the template.
        environment["PYDANTIC_DISABLE_PLUGINS"] = "1"

        def seconds(code: str) -> float:
            return float(_output([python, "-S", "-B", "-c", _TIMED.format(code)], environment))

        for function, libraries in _LIBRARIES.items():
            built = f"import {function}.handler; from copydesk.storage import aws; aws.dynamodb()"
            routes = _FIRST_ROUTES.get(function, ())
            programs = [
                f"{libraries}; boto3.client('dynamodb')",
                built,
                *(f"{built}; import {function}.{one}" for one in routes),
            ]
            rounds = [[seconds(program) for program in programs] for _ in range(options.scaled(_ROUNDS))]
            # Each against the baseline just before it, as a shared machine's speed drifts from minute to minute.
            ratios = ([time / bare for time in times] for bare, *times in rounds)
            ours, *with_routes = map(statistics.median, zip(*ratios, strict=True))
            milliseconds = statistics.median(times[1] for times in rounds) * 1000
            yield Figure(f"Cold start of {function}: {milliseconds:.0f} ms", ours, "times", at_most=1.15)
            for module, ratio in zip(routes, with_routes, strict=True):
                yield Figure(f"  with {module}, which its first such request loads", ratio, "times", at_most=1.15)


def _output(command: list[str], environment: dict[str, str]) -> str:
    return subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
