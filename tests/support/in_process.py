"""The handlers, called in this process, on resources made from the template. A test decides when messages move."""

import base64
import importlib
import json as json_module
import uuid
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs, unquote, urlsplit

from samtranslator.yaml_helper import yaml_parse

from copydesk import settings
from copydesk.domain.projects.scopes import Scope
from copydesk.services.projects import projects, tokens
from copydesk.storage import aws
from support.live import API

ROOT = Path(__file__).parents[2]
# Each queue's setting, and the function that reads it.
CONSUMERS = {
    "import_queue": "import_worker",
    "media_queue": "media_worker",
    "index_queue": "indexer",
    "timer_queue": "scheduler",
    "drop_queue": "drop_ingest",
    "webhook_queue": "webhook_sender",
    "webhook_retry_queue": "webhook_sender",
}
FIFO_QUEUES = {"import_queue", "media_queue", "index_queue"}
CONTEXT = SimpleNamespace(
    function_name="test", memory_limit_in_mb=1024, aws_request_id="test", get_remaining_time_in_millis=lambda: 60_000
)


def invoke(function, event, context=CONTEXT):
    return importlib.import_module(f"{function}.handler").handle(event, context)


@cache
def template():
    return yaml_parse((ROOT / "template.yaml").read_text())


@dataclass
class Answer:
    status_code: int
    # Lower-case names, each with all its values.
    all_headers: dict
    content: bytes

    @property
    def headers(self):
        return {name: ", ".join(values) for name, values in self.all_headers.items()}

    @property
    def text(self):
        return self.content.decode()

    def json(self):
        return json_module.loads(self.content)


def gateway_event(method, url, body=b"", headers=None):
    """As a REST API with binary type */* sends it, from the stage `live`."""
    parts = urlsplit(url)
    query = parse_qs(parts.query, keep_blank_values=True)
    first, _, rest = parts.path[1:].partition("/")
    is_known = first in {"api", "media", "rest", "task", "view", "dashboard"} and rest
    return {
        "resource": f"/{first}/{{proxy+}}" if is_known else "/{proxy+}" if first else "/",
        "path": parts.path,
        "httpMethod": method,
        "headers": {"Host": "api.example.test", "X-Forwarded-Proto": "https", **(headers or {})},
        "queryStringParameters": {name: values[-1] for name, values in query.items()} or None,
        "multiValueQueryStringParameters": query or None,
        "pathParameters": {"proxy": unquote(rest if is_known else parts.path[1:])},
        "requestContext": {"requestId": "test", "stage": "live", "path": f"/live{parts.path}"},
        "body": base64.b64encode(body).decode() or None,
        "isBase64Encoded": bool(body),
    }


def answer_to(event):
    is_files = event["path"].split("/")[1] in {"", "rest", "task", "view", "dashboard", "healthcheck"}
    is_media = event["resource"] == "/media/{proxy+}"
    response = invoke("files_api" if is_files else "media_server" if is_media else "documents_api", event)
    body = response["body"] or ""
    headers = {name.lower(): values for name, values in response["multiValueHeaders"].items()}
    return Answer(
        response["statusCode"], headers, base64.b64decode(body) if response["isBase64Encoded"] else body.encode()
    )


class World:
    """A fresh table, buckets and queues, in moto or, given its endpoint, in an emulator."""

    def __init__(self, endpoint=None, lanes=4):
        name = f"test-{uuid.uuid4().hex[:12]}"
        base = {"table": name, "aws_endpoint": endpoint, "region": "us-east-1", "credentials": ("test", "test")}
        settings.use(settings.Settings(**base))
        table = template()["Resources"]["Table"]["Properties"]
        aws.dynamodb().create_table(
            TableName=name,
            StreamSpecification={"StreamEnabled": True, **table["StreamSpecification"]},
            **{
                key: table[key]
                for key in ("BillingMode", "AttributeDefinitions", "KeySchema", "GlobalSecondaryIndexes")
            },
        )
        buckets = {"bucket": f"{name}-store", "drop_bucket": f"{name}-drops", "index_bucket": f"{name}-index"}
        for bucket in buckets.values():
            aws.s3().create_bucket(Bucket=bucket)
        aws.s3().put_bucket_versioning(Bucket=buckets["bucket"], VersioningConfiguration={"Status": "Enabled"})
        queues = {queue: _create_queue(f"{name}-{queue}", fifo=queue in FIFO_QUEUES) for queue in CONSUMERS}
        self.settings = settings.use(settings.Settings(**base, **buckets, **queues, lanes=lanes))

    def project(self, name="daily"):
        projects.create_project(name)
        return Client(self, name, tokens.issue_token(name, list(Scope)).token)

    def take(self, queue="import_queue"):
        """Empties a queue, and returns its messages as Lambda's records. Delayed ones stay."""
        url, records = getattr(self.settings, queue), []
        while (
            messages := aws.sqs()
            .receive_message(QueueUrl=url, MaxNumberOfMessages=10, AttributeNames=["All"])
            .get("Messages")
        ):
            receipts = [{"Id": str(n), "ReceiptHandle": one["ReceiptHandle"]} for n, one in enumerate(messages)]
            aws.sqs().delete_message_batch(QueueUrl=url, Entries=receipts)
            records += [_record(message, url) for message in messages]
        return records

    def deliver(self, records, function="import_worker"):
        for record in records:
            assert invoke(function, {"Records": [record]}) == {"batchItemFailures": []}

    def drain(self, queue="import_queue"):
        while records := self.take(queue):
            self.deliver(records, CONSUMERS[queue])

    def items(self):
        pages = aws.dynamodb().get_paginator("scan").paginate(TableName=self.settings.table)
        return {(item["pk"]["S"], item["sk"]["S"]): item for page in pages for item in page["Items"]}


def _create_queue(name, fifo):
    options = {"QueueName": f"{name}.fifo", "Attributes": {"FifoQueue": "true"}} if fifo else {"QueueName": name}
    return aws.sqs().create_queue(**options)["QueueUrl"]


def _record(message, url):
    return {
        "messageId": message["MessageId"],
        "receiptHandle": message["ReceiptHandle"],
        "body": message["Body"],
        "attributes": message["Attributes"],
        "eventSource": "aws:sqs",
        "eventSourceARN": f"arn:aws:sqs:us-east-1:123456789012:{url.rpartition('/')[2]}",
    }


@dataclass
class Client:
    """One token's view of both APIs."""

    world: World
    name: str
    token: str

    def with_scopes(self, *scopes, **options):
        return Client(self.world, self.name, tokens.issue_token(self.name, scopes, **options).token)

    def request(self, method, url, *, json=None, content=b"", headers=None):
        body = content if json is None else json_module.dumps(json).encode()
        return answer_to(gateway_event(method, url, body, {"Authorization": f"Bearer {self.token}", **(headers or {})}))

    def read(self, path):
        answer = self.request("GET", API + path)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def start_import(self, documents, system="test", **envelope):
        body = {"systemName": system, "documents": documents, **envelope}
        answer = self.request("POST", f"{API}/import/documents", json=body)
        assert answer.status_code == 200, answer.text
        return answer.json()["id"]

    def status(self, job_id, query=""):
        return self.read(f"/import/documents/status?id={job_id}{query}")

    def run_import(self, documents, system="test", **envelope):
        job_id = self.start_import(documents, system, **envelope)
        self.world.drain()
        return self.status(job_id)

    def imported(self, entry):
        """Imports one entry, and returns its document's id."""
        (log,) = self.run_import([entry])["logs"]
        assert log["state"] != "failed", log
        return log["document_id"]

    def draft(self, document_id, query=""):
        return self.read(f"/documents/{document_id}/latestDraft{query}")

    def publication(self, document_id):
        """None if it isn't public."""
        answer = self.request("GET", f"{API}/documents/{document_id}/latestPublication")
        assert answer.status_code in {200, 404}, answer.text
        return answer.json() if answer.status_code == 200 else None

    def patch(self, document_id, *commands, **options):
        return self.request("PATCH", f"{API}/documents/{document_id}/commands", json={"commands": commands, **options})

    def edit(self, document_id, *commands, **options):
        answer = self.patch(document_id, *commands, **options)
        assert answer.status_code == 204, answer.text

    def configure(self, change):
        """Publishes the config as `change` leaves it."""
        config = self.read("/projectConfig")
        change(config)
        result = self.request("POST", f"{API}/projectConfig", json={"channelConfig": config}).json()
        assert result["ok"], result
