"""Takes S3's notifications of drops, and the messages with which a long drop goes on."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote_plus

from copydesk import settings, sqs_batches
from copydesk.domain.json_values import JsonObject
from copydesk.services.imports.drops import ingesting
from copydesk.services.imports.drops.claims import Drop
from copydesk.telemetry import logger

# The queue's maxReceiveCount in template.yaml.
LAST_DELIVERY = 8


def handle(event: dict[str, Any], context: Any) -> object:
    # The trigger hands over one message at a time.
    is_last = any(int(record["attributes"]["ApproximateReceiveCount"]) >= LAST_DELIVERY for record in event["Records"])

    def ingest(message: JsonObject) -> None:
        for drop in _drops(message):
            logger.info("drop", drop=drop.id)
            try:
                ingesting.ingest(drop, lambda: context.get_remaining_time_in_millis() / 1000)
            except Exception:
                if is_last:
                    ingesting.fail(drop, "The service failed on this drop too often: copy the file again")
                raise

    return sqs_batches.process(event, ingest)


def _drops(message: JsonObject) -> Iterator[Drop]:
    if "resume" in message:
        yield Drop(**message["resume"])
    # S3's test event has no records.
    for record in message.get("Records", []):
        bucket, dropped = record["s3"]["bucket"]["name"], record["s3"]["object"]
        if bucket == settings.current().drop_bucket and record["eventName"].startswith("ObjectCreated:"):
            yield Drop(unquote_plus(dropped["key"]), dropped["eTag"].strip('"'), dropped.get("sequencer", ""))
