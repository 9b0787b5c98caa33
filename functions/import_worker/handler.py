"""Applies the entries that come down the import queue's lanes."""

from typing import Any

from copydesk import cold_start, settings, sqs_batches
from copydesk.domain.json_values import JsonObject
from copydesk.services.imports import lanes
from copydesk.storage import queues
from copydesk.storage.imports.segments import LaneBatch


def handle(event: dict[str, Any], context: Any) -> object:
    cold_start.end()
    # The trigger hands over one message at a time.
    records = event["Records"]
    delivery = lanes.Delivery(
        is_repeat=any(int(record["attributes"]["ApproximateReceiveCount"]) > 1 for record in records),
        seconds_left=lambda: context.get_remaining_time_in_millis() / 1000,
    )

    def work(message: JsonObject) -> None:
        try:
            lanes.work(LaneBatch.parse(message), delivery)
        except lanes.OutOfTime:
            # A new message would go to the back of the lane, so this one comes again, at once.
            queues.postpone(settings.current().import_queue, {record["receiptHandle"]: 0 for record in records})
            raise

    return sqs_batches.process(event, work)
