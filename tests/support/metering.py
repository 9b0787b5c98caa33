"""What AWS would bill for the calls that are really made, by DynamoDB's published rules for capacity units."""

import math
import threading
from collections import Counter

from botocore.exceptions import ClientError

from support.in_process import template

_WRITE_UNIT, _READ_UNIT, _SQS_UNIT = 1024, 4096, 65_536
_ITEM_OVERHEAD = 100


def size_of(item):
    return sum(len(name.encode()) + _value_size(value) for name, value in item.items())


def _value_size(value):
    ((kind, held),) = value.items()
    return {
        "S": lambda: len(held.encode()),
        "B": lambda: len(held),
        "N": lambda: len(held) // 2 + 2,
        "BOOL": lambda: 1,
    }[kind]()


def _units(size, unit):
    return max(1, math.ceil(size / unit))


def _indexes():
    return template()["Resources"]["Table"]["Properties"]["GlobalSecondaryIndexes"]


def _keys_of(index):
    return [key["AttributeName"] for key in index["KeySchema"]]


def _projected(item, index):
    names = ["pk", "sk", *_keys_of(index), *index["Projection"].get("NonKeyAttributes", [])]
    return {name: item[name] for name in names if name in item} if item.keys() >= set(_keys_of(index)) else {}


def stored_size(item):
    return size_of(item) + _ITEM_OVERHEAD


def indexed_size(item):
    return sum(stored_size(entry) for index in _indexes() if (entry := _projected(item, index)))


def write_units(before, after, *, in_transaction):
    """A transaction doubles the table's units, but not those of the indexes, which are written afterwards."""
    units = _units(max(size_of(before), size_of(after)), _WRITE_UNIT) * (2 if in_transaction else 1)
    for index in _indexes():
        keys, old, new = _keys_of(index), _projected(before, index), _projected(after, index)
        if old != new:
            has_moved = any(old.get(key) != new.get(key) for key in keys)
            units += sum(
                _units(size_of(entry), _WRITE_UNIT) for entry in ((old, new) if has_moved else (new,)) if entry
            )
    return units


class Meter:
    """Takes each call, makes it, and counts it."""

    def __init__(self):
        self.used = Counter()
        self._counting = threading.Lock()

    def __call__(self, call):
        before = _written_items(call)
        try:
            response = call.make()
        except ClientError:
            # S3 bills for "not modified" too.
            if call.operation == "GetObject":
                self.used.update({"S3 gets": 1, "calls": 1})
            raise
        used = Counter(_usage(call, response), calls=1)
        for old, new in zip(before, _written_items(call), strict=True):
            used["write units"] += write_units(old, new, in_transaction=call.operation == "TransactWriteItems")
        with self._counting:
            self.used.update(used)
        return response


def _usage(call, response):
    match call.operation:
        case "GetItem":
            return {"read units": _units(size_of(response.get("Item", {})), _READ_UNIT)}
        case "BatchGetItem":
            ((name, request),) = call.parameters["RequestItems"].items()
            found = response["Responses"].get(name, [])
            missing = len(request["Keys"]) - len(found)
            return {"read units": missing + sum(_units(size_of(item), _READ_UNIT) for item in found)}
        case "Query":
            assert "FilterExpression" not in call.parameters, "Items that are filtered out are billed too"
            units = _units(sum(map(size_of, response["Items"])), _READ_UNIT)
            return {"read units": units if call.parameters.get("ConsistentRead") else units / 2}
        case "TransactWriteItems" | "UpdateItem" | "DeleteObjects":
            return {}
        case "PutObject" | "ListObjectsV2":
            return {"S3 puts": 1}
        case "GetObject":
            return {"S3 gets": 1}
        case "SendMessageBatch":
            entries = call.parameters["Entries"]
            # Lambda receives and deletes each message too.
            return {
                "SQS requests": _units(sum(len(one["MessageBody"]) for one in entries), _SQS_UNIT) + 2 * len(entries)
            }
    raise AssertionError(f"The meter doesn't know {call.operation}")


def _written_items(call):
    match call.operation:
        case "TransactWriteItems":
            writes = [write for action in call.parameters["TransactItems"] for write in action.values()]
        case "UpdateItem":
            writes = [call.parameters]
        case _:
            return []
    keys = [{part: (write.get("Key") or write["Item"])[part] for part in ("pk", "sk")} for write in writes]
    table = writes[0]["TableName"]
    found = call.aside("BatchGetItem", RequestItems={table: {"Keys": keys}})["Responses"][table]
    by_key = {(item["pk"]["S"], item["sk"]["S"]): item for item in found}
    return [by_key.get((key["pk"]["S"], key["sk"]["S"]), {}) for key in keys]
