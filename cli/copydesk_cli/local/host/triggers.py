"""Runs the queue, stream and schedule triggers, in place of MiniStack's own loops.

Those start as soon as saved state is loaded, before today's code is deployed, and can't be stopped for a clean save.
They also share one thread, so that each batch of the stream holds up every queue. These run on the event loop, as
requests do, so that the journal never sees a queue or a stream half changed.
"""

import asyncio
import logging
import threading
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from ministack.services import dynamodb, lambda_svc, scheduler

from copydesk_cli.local.host import streams

# A new message wakes the queues' loop at once. This is how late a delayed one can be.
QUEUE_SECONDS = 0.25
# Lambda reads a stream four times a second, which is what makes its batches large under load.
STREAM_SECONDS = 0.25
STREAM_IDLE_SECONDS = 0.05
SCHEDULE_SECONDS = 5
# How soon a trigger that was added to the running stack is noticed, and a failed one tried again.
SLOW_SECONDS = 1

logger = logging.getLogger("copydesk.triggers")


class Triggers:
    def __init__(self, commit: Callable[[], None]) -> None:
        """`commit` writes what has changed to the journal."""
        self._commit = commit
        self._stopped = asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []
        self._consumers: set[streams.Consumer] = set()
        lambda_svc._poller_started = True
        # A write to the table is no reason to look at the queues.
        dynamodb.esm_wake = threading.Event()

    @property
    def started(self) -> bool:
        return bool(self._tasks)

    @property
    def busy(self) -> bool:
        return not all(task.done() for task in self._tasks) or bool(lambda_svc._esm_inflight)

    def start(self) -> None:
        if not self.started:
            for step in (self._poll_queues, self._find_consumers, self._fire_schedules):
                self._tasks.append(asyncio.create_task(self._repeat(step)))

    def stop(self) -> None:
        self._stopped.set()
        lambda_svc._esm_wake.set()

    async def _repeat(self, step: Callable[[], Awaitable[float]]) -> None:
        """A step returns the seconds until its next run."""
        while not self._stopped.is_set():
            try:
                pause = await step()
            except Exception:
                logger.exception("A trigger failed")
                pause = SLOW_SECONDS
            self._commit()
            with suppress(TimeoutError):
                async with asyncio.timeout(pause):
                    await self._stopped.wait()

    async def _poll_queues(self) -> float:
        lambda_svc._esm_wake.clear()
        if not lambda_svc._poll_sqs():
            await asyncio.to_thread(lambda_svc._esm_wake.wait, QUEUE_SECONDS)
        return 0

    async def _find_consumers(self) -> float:
        """Each runs by itself, so that a slow one holds up no other."""
        for consumer in set(streams.consumers()) - self._consumers:
            self._consumers.add(consumer)
            self._tasks.append(asyncio.create_task(self._repeat(partial(self._poll_stream, consumer))))
        return SLOW_SECONDS

    async def _poll_stream(self, consumer: streams.Consumer) -> float:
        began = time.monotonic()
        # The journal must have a record before it can be delivered and dropped.
        self._commit()
        try:
            # Lambda waits for a batching window before a batch. After it, batches are as large and the first is prompt.
            has_delivered = await consumer.deliver()
            pause = max(STREAM_SECONDS, consumer.batching_seconds) if has_delivered else STREAM_IDLE_SECONDS
        except streams.DeliveryFailed:
            return SLOW_SECONDS
        return began + pause - time.monotonic()

    async def _fire_schedules(self) -> float:
        await asyncio.to_thread(scheduler._tick_schedules)
        return SCHEDULE_SECONDS
