"""What the scenarios of the fault run share."""

import json
import random

from copydesk.storage import aws
from support.drops import Bucket

WEBHOOK = "https://example.test/hook"
# Too large for an item, even compressed.
LONG_TEXT = random.Random(1).randbytes(40_000).hex()


def heads(trial):
    return {
        item["external_id"]["S"]: int(pk.rpartition("#")[2])
        for (pk, _), item in trial.world.items().items()
        if item["kind"]["S"] == "document"
    }


def of_kind(trial, kind):
    return [item for item in trial.world.items().values() if item["kind"]["S"] == kind]


def events(trial):
    found = trial.project.read("/publicationEvents")["results"]
    assert [event["id"] for event in found] == list(range(1, len(found) + 1))
    return [(event["documentId"], event["eventType"]) for event in found]


def statuses(trial):
    found = [trial.project.status(job["pk"]["S"].rpartition("#")[2]) for job in of_kind(trial, "job")]
    assert all(status["finished"] for status in found)
    return found


def drop(trial, path, data):
    """Returns how to read its result."""
    bucket = Bucket(trial.world)
    notification = json.dumps(bucket.put(path, data))
    aws.sqs().send_message(QueueUrl=trial.world.settings.drop_queue, MessageBody=notification)
    return lambda: bucket.result(path)
