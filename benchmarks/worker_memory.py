"""The worker's peak memory on the largest messages that it can get: whole segments in a single lane."""

import itertools
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import driver
from benchmarks.figures import Figure
from benchmarks.options import Options
from copydesk import settings
from copydesk.domain.imports.entries import ImportRequest
from copydesk.domain.json_values import JsonObject
from copydesk.services.imports import starting
from copydesk.storage.imports import segments
from copydesk_cli.api import Api
from copydesk_cli.local import aws
from copydesk_cli.local.stack import DEFAULT_PROJECT, LocalStack

# A child's own high-water mark. The system's figure for it would start from this process's.
_WORKER = """
import json, re, sys
from import_worker.handler import handle
assert handle(json.load(sys.stdin), None) == {"batchItemFailures": []}
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def measure(options: Options) -> Iterator[Figure]:
    batches = {
        f"{segments.SEGMENT_ENTRIES:,} articles": list(itertools.islice(options.entries(), segments.SEGMENT_ENTRIES)),
        "documents at the size limit, of tiny components": _largest_documents("1"),
        "updates to those": _largest_documents("2"),
    }
    with LocalStack() as stack, Api(stack.url, stack.token) as api:
        sqs = stack.client("sqs")
        queue = sqs.create_queue(QueueName="held.fifo", Attributes={"FifoQueue": "true"})["QueueUrl"]
        settings.use(
            settings.Settings(
                stack.table, stack.store_bucket, stack.aws_endpoint, aws.REGION, ("test", "test"), 1, import_queue=queue
            )
        )
        environment = os.environ | aws.ISOLATED_ENVIRONMENT
        environment |= {"COPYDESK_TABLE": stack.table, "COPYDESK_BUCKET": stack.store_bucket}
        environment |= {
            "COPYDESK_AWS_ENDPOINT": stack.aws_endpoint,
            "PYTHONPATH": str(Path(__file__).parents[1] / "functions"),
        }
        for name, entries in batches.items():
            job = starting.start(DEFAULT_PROJECT, ImportRequest.parse({"systemName": "memory", "documents": entries}))
            messages = sqs.receive_message(QueueUrl=queue, MaxNumberOfMessages=10)["Messages"]
            records = [{"messageId": "m", "eventSourceARN": "held", "body": one["Body"]} for one in messages]
            worker = subprocess.run(
                [sys.executable, "-c", _WORKER],
                input=json.dumps({"Records": records}),
                env=environment,
                stdout=subprocess.PIPE,
                text=True,
                check=True,
            )
            for message in messages:
                sqs.delete_message(QueueUrl=queue, ReceiptHandle=message["ReceiptHandle"])
            driver.expect(driver.wait_for(api, [job])["failed"], 0, "Failed entries")
            yield Figure(f"Worker's peak: {name}", int(worker.stdout.split()[-1]) / 1024, "MB", at_most=256)


def _largest_documents(checksum: str) -> list[JsonObject]:
    """Components cost far more memory than text does, so this is the worst case among valid entries."""
    content = [{"component": "paragraph", "content": {"text": f"{checksum}{n:05}"}} for n in range(28_000)]
    return [
        {"id": f"large-{number}", "checksum": checksum, "title": "Large", "contentType": "article", "content": content}
        for number in range(6)
    ]
