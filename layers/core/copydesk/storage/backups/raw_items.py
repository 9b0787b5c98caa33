"""Items in DynamoDB's own form, in bulk."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from botocore.exceptions import ClientError

from copydesk import clock, settings
from copydesk.storage import aws
from copydesk.storage.items import RawItem
from copydesk.storage.projects.items import ProjectItem

# How many items one call can write.
MOST_WRITES = 25
# A new table throttles until it has grown into its load, which takes minutes.
_PATIENCE_SECONDS = 600


def table_size() -> int:
    """About how many items the table has. AWS counts them every six hours."""
    return aws.dynamodb().describe_table(TableName=settings.current().table)["Table"]["ItemCount"]


def of_project(project: str, looked_at: Callable[[int], None] = lambda _: None) -> Iterator[RawItem]:
    """Reads the whole table, since no index leads to all of a project. `looked_at` is told how far it has got."""
    return _scan("begins_with(pk, :value)", f"{project}#", looked_at)


def projects(looked_at: Callable[[int], None]) -> Iterator[ProjectItem]:
    return map(ProjectItem.from_raw, _scan("kind = :value", ProjectItem.KIND, looked_at))


def _scan(condition: str, value: str, looked_at: Callable[[int], None]) -> Iterator[RawItem]:
    count = 0
    for page in _pages("scan", value, FilterExpression=condition):
        yield from page["Items"]
        count += page["ScannedCount"]
        looked_at(count)


def of_partition(pk: str) -> Iterator[RawItem]:
    for page in _pages("query", pk, KeyConditionExpression="pk = :value"):
        yield from page["Items"]


def _pages(operation: str, value: str, **request: Any) -> Iterator[Any]:
    request |= {"TableName": settings.current().table, "ExpressionAttributeValues": {":value": {"S": value}}}
    while True:
        page = _patiently(getattr(aws.dynamodb(), operation), **request, ConsistentRead=True)
        yield page
        if not page.get("LastEvaluatedKey"):
            return
        request["ExclusiveStartKey"] = page["LastEvaluatedKey"]


def write(raws: Sequence[RawItem]) -> None:
    """Puts up to `MOST_WRITES` items, without a condition."""
    waiting = {settings.current().table: [{"PutRequest": {"Item": raw}} for raw in raws]}
    tries = clock.Tries("write to the table", patience=_PATIENCE_SECONDS)
    while waiting and tries.another():
        waiting = _patiently(aws.dynamodb().batch_write_item, RequestItems=waiting).get("UnprocessedItems")


def _patiently(call: Callable[..., Any], **request: Any) -> Any:
    tries = clock.Tries("use the table", patience=_PATIENCE_SECONDS)
    while tries.another():
        try:
            return call(**request)
        except ClientError as error:
            if not aws.is_transient(error):
                raise
