"""How a queue's trigger takes messages: a FIFO queue's groups side by side, and a failed message again soon."""

import asyncio
import os
import time
import uuid
from collections.abc import Callable
from itertools import islice, takewhile
from typing import Any

from ministack.services import lambda_svc, sqs

from copydesk_cli.local.host.group_order import GroupOrder, Message

Queue = dict[str, Any]

# Processes for one FIFO queue. Four keep the emulator, which works on one core, fully busy.
FIFO_PROCESSES = min(os.cpu_count() or 1, 4)
# A folder of dropped files would otherwise start a process for each, which takes longer than reading them.
DROP_PROCESSES = 4
# The template's visibility timeouts run to 30 minutes.
RETRY_SECONDS = 5


def adjust(loop: asyncio.AbstractEventLoop) -> None:
    concurrency, receive, delete = (
        lambda_svc._sqs_esm_concurrency,
        sqs._receive_messages_for_esm,
        sqs._delete_messages_for_esm,
    )
    orders: dict[str, GroupOrder] = {}

    def order_of(queue: Queue) -> GroupOrder:
        return orders.setdefault(queue["attributes"]["QueueArn"], GroupOrder())

    def processes(mapping: Any, function: Any, config: Any, queue: Queue) -> Any:
        # Without the queue, MiniStack gives the template's limit. With a FIFO queue it would give 1.
        allowed = concurrency(mapping, function, config)
        if not queue["is_fifo"]:
            return min(allowed, DROP_PROCESSES) if "-DropQueue-" in queue["attributes"]["QueueArn"] else allowed
        return min(allowed, FIFO_PROCESSES + order_of(queue).extra_processes(queue["messages"]))

    def receive_one_group(url: str, most: int) -> Any:
        queue = sqs._get_q(url)
        if not queue["is_fifo"]:
            return receive(url, most)
        sqs._dlq_sweep(queue)
        group = order_of(queue).choose(queue["messages"])
        batch = list(islice((message for message in queue["messages"] if message["group_id"] == group), most))
        for message in batch:
            _hide(message, int(queue["attributes"].get("VisibilityTimeout", 30)))
        return batch

    def delete_now(url: str, receipts: set[str]) -> None:
        delete(url, receipts)
        queue = sqs._get_q(url)
        order_of(queue).forget_empty_groups(queue["messages"])

    lambda_svc._sqs_esm_concurrency = processes
    lambda_svc._run_sqs_batch = _with_early_retry(lambda_svc._run_sqs_batch)
    sqs._receive_messages_for_esm = receive_one_group
    # MiniStack deletes by copying the list. From a batch's own thread, that would lose a message sent meanwhile.
    sqs._delete_messages_for_esm = lambda url, receipts: loop.call_soon_threadsafe(delete_now, url, receipts)
    sqs._prune_dedup = _forget_old_deduplication_ids


def _hide(message: Message, seconds: int) -> None:
    now = time.time()
    message["receipt_handle"] = str(uuid.uuid4())
    message["visible_at"] = now + seconds
    message["receive_count"] += 1
    message["first_receive_at"] = message["first_receive_at"] or now


def _with_early_retry(run_batch: Callable[..., None]) -> Callable[..., None]:
    """Offers a failed message again soon after its function ends, unless the function chose a time itself."""

    def run(mapping: Any, function: Any, event: Any, messages: list[Message], *queue: str) -> None:
        hidden_until = [message["visible_at"] for message in messages]
        run_batch(mapping, function, event, messages, *queue)
        for message, until in zip(messages, hidden_until, strict=True):
            if message["visible_at"] == until:
                message["visible_at"] = min(until, time.time() + RETRY_SECONDS)

    return run


def _forget_old_deduplication_ids(queue: Queue) -> None:
    """They are in order of age. MiniStack would copy them all for each message sent."""
    ids, now = queue["dedup_cache"], time.time()
    for old in list(takewhile(lambda key: ids[key]["expire"] <= now, ids)):
        del ids[old]
