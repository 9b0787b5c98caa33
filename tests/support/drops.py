"""Copying into the drop bucket, for tests that deliver the notification themselves."""

import itertools
import json
from types import SimpleNamespace
from urllib.parse import quote_plus

from copydesk.domain.imports.drop_keys import result_key
from copydesk.storage import aws
from support.in_process import invoke
from support.stream import Stream


def json_lines(entries):
    return "".join(json.dumps(entry) + "\n" for entry in entries).encode()


class Bucket:
    def __init__(self, world):
        self._world, self._name, self._stream = world, world.settings.drop_bucket, Stream(world)
        # Their length grows on the way, as S3's may.
        self._sequencers = itertools.count(0xFF)

    def put(self, path, data):
        """Returns the notification."""
        etag = aws.s3().put_object(Bucket=self._name, Key=f"incoming/{path}", Body=data)["ETag"]
        dropped = {
            "key": quote_plus(f"incoming/{path}"),
            "eTag": etag[1:-1],
            "sequencer": f"{next(self._sequencers):X}",
        }
        return {
            "Records": [{"eventName": "ObjectCreated:Put", "s3": {"bucket": {"name": self._name}, "object": dropped}}]
        }

    def remove(self, path):
        aws.s3().delete_object(Bucket=self._name, Key=f"incoming/{path}")

    def deliver(self, message, seconds=300, count=1):
        """Whether the function is done with the message. With 30 seconds, it reads one segment."""
        record = {
            "messageId": "m",
            "body": json.dumps(message),
            "attributes": {"ApproximateReceiveCount": str(count)},
            "eventSourceARN": "arn:aws:sqs:us-east-1:123456789012:drops",
        }
        context = SimpleNamespace(get_remaining_time_in_millis=lambda: seconds * 1000)
        return invoke("drop_ingest", {"Records": [record]}, context) == {"batchItemFailures": []}

    def settle(self, seconds=300):
        """Runs all that waits, and returns how many continuations there were."""
        continuations = 0
        while records := self._world.take("drop_queue"):
            for record in records:
                assert self.deliver(json.loads(record["body"]), seconds)
            continuations += len(records)
        self._world.drain()
        self._stream.notify()
        return continuations

    def result(self, path):
        try:
            return json.load(aws.s3().get_object(Bucket=self._name, Key=result_key(f"incoming/{path}"))["Body"])
        except aws.s3().exceptions.NoSuchKey:
            return None

    def drop(self, path, data):
        assert self.deliver(self.put(path, data))
        self.settle()
        return self.result(path)
