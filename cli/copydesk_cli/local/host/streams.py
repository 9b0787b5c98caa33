"""Delivers a table's stream to each of its consumers, and keeps every record until the slowest has had it.

A position counts records from the stream's very first one. A scope is MiniStack's key for a table or a trigger:
its account, region and name.
"""

import asyncio
import math
import time
from bisect import bisect
from dataclasses import dataclass
from typing import Any

from ministack.core.responses import request_scope
from ministack.services import dynamodb, lambda_svc

Scope = tuple[str, str, str]
Record = dict[str, Any]

# How many records are filtered at a time, while a batch is being filled.
_STEP = 1000
# How long a delivered record stays in memory, for clients that read the stream themselves.
_KEEP_SECONDS = 300


class DeliveryFailed(Exception):
    pass


def adjust() -> None:
    # With AWS's 24 hours, a stack that was stopped over a weekend would lose what it had not delivered.
    dynamodb._STREAM_RETENTION_SECONDS = math.inf


def first_position(table: Scope) -> int:
    return int(dynamodb._stream_trimmed.get_scoped(*table, 0))


def kept_records(table: Scope) -> list[Record]:
    records: list[Record] = dynamodb._stream_records._data.setdefault(table, [])
    return records


@dataclass(frozen=True)
class Consumer:
    """A function's trigger on a stream."""

    scope: Scope
    table: Scope

    @property
    def position(self) -> int:
        first = first_position(self.table)
        return max(first, int(lambda_svc._dynamodb_stream_positions.get_scoped(*self.scope, first)))

    @property
    def batching_seconds(self) -> float:
        return float((lambda_svc._esms.get_scoped(*self.scope) or {}).get("MaximumBatchingWindowInSeconds") or 0)

    async def deliver(self) -> bool:
        """Runs the function on the next batch, and says whether there was one."""
        mapping = lambda_svc._esms.get_scoped(*self.scope)
        if not mapping or not mapping.get("Enabled", True):
            return False
        batch, end = self._next_batch(mapping)
        failed = await self._invoke(mapping, list(batch.values())) if batch else set()
        # A function that names the records it failed on gets them again, with all that came after.
        retried = [position for position, record in batch.items() if _number(record) in failed]
        self._move_to(min(retried, default=end))
        if retried:
            raise DeliveryFailed
        return bool(batch)

    def _next_batch(self, mapping: Any) -> tuple[dict[int, Record], int]:
        """The records by position, and the position after them. As on AWS, only those that pass the filter count."""
        records, first = kept_records(self.table), first_position(self.table)
        batch: dict[int, Record] = {}
        for start in range(self.position - first, len(records), _STEP):
            step = records[start : start + _STEP]
            wanted = set(map(id, lambda_svc._apply_filter_criteria(step, mapping)))
            for position, record in enumerate(step, first + start):
                if id(record) in wanted:
                    batch[position] = record
                    if len(batch) == mapping.get("BatchSize", 100):
                        return batch, position + 1
        return batch, first + len(records)

    async def _invoke(self, mapping: Any, records: list[Record]) -> set[str]:
        """Returns the sequence numbers of the records that failed."""
        with request_scope(*self.scope[:2]):
            function, _ = lambda_svc._get_func_record_for_qualifier(mapping["FunctionName"], mapping.get("Qualifier"))
        result = await asyncio.to_thread(lambda_svc._execute_function, function, {"Records": records})
        if result.get("error"):
            return set(map(_number, records))
        if "ReportBatchItemFailures" in mapping.get("FunctionResponseTypes", ()) and isinstance(result["body"], dict):
            return {failure["itemIdentifier"] for failure in result["body"].get("batchItemFailures") or ()}
        return set()

    def _move_to(self, position: int) -> None:
        if position != self.position:
            lambda_svc._dynamodb_stream_positions.set_scoped(*self.scope, position)
            drop_delivered(self.table, keep_seconds=_KEEP_SECONDS)


def consumers() -> list[Consumer]:
    tables = {table.get("LatestStreamArn"): scope for scope, table in dynamodb._tables.all_items()}
    return [
        Consumer(scope, tables[mapping["EventSourceArn"]])
        for scope, mapping in lambda_svc._esms.all_items()
        if mapping["EventSourceArn"] in tables
    ]


def undelivered(table: Scope) -> tuple[int, list[Record]]:
    """The position of the slowest consumer, and the records from there on."""
    slowest = _slowest_position(table)
    return slowest, kept_records(table)[slowest - first_position(table) :]


def drop_delivered(table: Scope, *, keep_seconds: float) -> None:
    records, first, oldest = kept_records(table), first_position(table), time.time() - keep_seconds
    delivered = _slowest_position(table) - first
    count = bisect(records, oldest, hi=delivered, key=lambda record: record["dynamodb"]["ApproximateCreationDateTime"])
    del records[:count]
    dynamodb._stream_trimmed.set_scoped(*table, first + count)


def _slowest_position(table: Scope) -> int:
    positions = (consumer.position for consumer in consumers() if consumer.table == table)
    return min(positions, default=first_position(table))


def _number(record: Record) -> str:
    return str(record["dynamodb"]["SequenceNumber"])
