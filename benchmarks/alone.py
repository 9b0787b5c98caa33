"""A function in a process of its own, held to the memory and the timeout that the template gives it."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from samtranslator.yaml_helper import yaml_parse

from copydesk import settings
from copydesk.domain.imports.entries import ImportRequest
from copydesk.domain.json_values import Json, JsonObject
from copydesk.services.imports import starting
from copydesk_cli.local import aws
from copydesk_cli.local.stack import DEFAULT_PROJECT, LocalStack

_ROOT = Path(__file__).parents[1]
# The peak is the child's own high-water mark. The system's figure for it would start from this process's.
_PROGRAM = """
import importlib, json, re, resource, sys, time, types
function, megabytes, seconds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
handle = importlib.import_module(f"{function}.handler").handle
event, end, began = json.load(sys.stdin), time.time() + seconds, time.process_time()
result = handle(event, types.SimpleNamespace(get_remaining_time_in_millis=lambda: (end - time.time()) * 1000))
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(json.dumps([result, time.process_time() - began, peak]))
"""


class Run(NamedTuple):
    result: Json
    cpu_seconds: float
    peak_megabytes: float
    allowed_megabytes: int


class Alone:
    """Uses a running stack's table and bucket, with an import queue that no worker reads."""

    def __init__(self, stack: LocalStack) -> None:
        self._sqs = stack.client("sqs")
        self._queue = self._sqs.create_queue(QueueName="held.fifo", Attributes={"FifoQueue": "true"})["QueueUrl"]
        place = (stack.table, stack.store_bucket, stack.aws_endpoint, aws.REGION)
        settings.use(settings.Settings(*place, ("test", "test"), 1, import_queue=self._queue))
        self._template = yaml_parse((_ROOT / "template.yaml").read_text())
        self._environment = os.environ | aws.ISOLATED_ENVIRONMENT
        self._environment |= {
            "COPYDESK_TABLE": stack.table,
            "COPYDESK_BUCKET": stack.store_bucket,
            "COPYDESK_IMPORT_QUEUE": self._queue,
            "COPYDESK_AWS_ENDPOINT": stack.aws_endpoint,
            "PYTHONPATH": str(_ROOT / "functions"),
        }

    def invoke(self, function: str, event: JsonObject) -> Run:
        """Raises if the function dies or times out."""
        own = self._template["Resources"][function.title().replace("_", "")]["Properties"]
        properties = self._template["Globals"]["Function"] | own
        megabytes, seconds = properties["MemorySize"], properties["Timeout"]
        child = subprocess.run(
            [sys.executable, "-c", _PROGRAM, function, str(megabytes), str(seconds)],
            input=json.dumps(event),
            env=self._environment,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
            timeout=seconds,
        )
        result, cpu_seconds, peak = json.loads(child.stdout.splitlines()[-1])
        return Run(result, cpu_seconds, peak, megabytes)

    def work(self, entries: list[JsonObject]) -> tuple[str, Run]:
        """Imports the entries down one lane, in one invocation of the worker. Returns the job's id too."""
        job = starting.start(DEFAULT_PROJECT, ImportRequest.parse({"systemName": "alone", "documents": entries}))
        messages = self._sqs.receive_message(QueueUrl=self._queue, MaxNumberOfMessages=10)["Messages"]
        record = {"messageId": "m", "eventSourceARN": "held", "attributes": {"ApproximateReceiveCount": "1"}}
        run = self.invoke("import_worker", {"Records": [record | {"body": one["Body"]} for one in messages]})
        if run.result["batchItemFailures"]:
            raise RuntimeError("The worker failed on a message")
        for message in messages:
            self._sqs.delete_message(QueueUrl=self._queue, ReceiptHandle=message["ReceiptHandle"])
        return job, run
