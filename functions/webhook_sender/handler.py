"""Sends the webhooks that come down the queue of first tries and the queue of retries."""

import json
from typing import Any

from copydesk import settings
from copydesk.domain.notifications.deliveries import Delivery
from copydesk.services.notifications.webhooks import sending
from copydesk.storage import queues
from copydesk.telemetry import logger


def handle(event: dict[str, Any], _context: Any) -> object:
    """A batch's deliveries go out side by side, which Powertools' batch processor doesn't do for blocking calls."""
    batch = [(record, _delivery_in(record)) for record in event["Records"]]
    deliveries = list(dict.fromkeys(delivery for _, delivery in batch if delivery))
    retry_queue = settings.current().webhook_retry_queue
    are_retries = any(record["eventSourceARN"].endswith(f":{retry_queue.rpartition('/')[2]}") for record, _ in batch)
    unsent = sending.try_again(deliveries) if are_retries else sending.try_first(deliveries)
    failed = [record for record, delivery in batch if delivery is None or delivery in unsent]
    if are_retries:
        _back_off(retry_queue, failed)
    logger.info("webhooks", count=len(batch), retries=are_retries, returned=len(failed))
    return {"batchItemFailures": [{"itemIdentifier": record["messageId"]} for record in failed]}


def _delivery_in(record: dict[str, Any]) -> Delivery | None:
    try:
        return Delivery(**json.loads(record["body"]))
    except (ValueError, TypeError):
        logger.error("message is no delivery", message_id=record["messageId"])
        return None


def _back_off(queue_url: str, records: list[dict[str, Any]]) -> None:
    pauses = {
        record["receiptHandle"]: sending.pause_after(int(record["attributes"]["ApproximateReceiveCount"]))
        for record in records
    }
    try:
        queues.postpone(queue_url, pauses)
    except Exception as error:  # noqa: BLE001
        # They still come back, after the queue's own timeout.
        logger.warning("retries not postponed", error=type(error).__name__)
