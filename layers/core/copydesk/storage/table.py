"""Reading the table, and building writes for `transactions`. Reads are consistent, except those of an index."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from pynamodb.attributes import Attribute
from pynamodb.expressions.condition import Condition
from pynamodb.expressions.update import Action, Update

from copydesk import clock, settings
from copydesk.storage import aws
from copydesk.storage.items import FORMAT, IntAttribute, Item, Key, RawItem
from copydesk.storage.transactions import Write

ItemT = TypeVar("ItemT", bound=Item)

_MOST_KEYS = 100

ABSENT = Item.pk.does_not_exist()
PRESENT = Item.pk.exists()


class Found:
    """The result of a read of several keys."""

    def __init__(self, raws: Iterable[RawItem] = ()) -> None:
        self._raws = {(raw["pk"]["S"], raw["sk"]["S"]): raw for raw in raws}

    def __getitem__(self, key: Key[ItemT]) -> ItemT | None:
        """The item, unless there is none or it is of another kind."""
        raw = self._raws.get((key.pk, key.sk))
        if raw is None or (key.model is not Item and raw["kind"]["S"] != key.model.KIND):
            return None
        return key.model.from_raw(raw)

    def __contains__(self, key: Key[Item]) -> bool:
        """Whether an item of any kind is there."""
        return (key.pk, key.sk) in self._raws


def get(key: Key[ItemT]) -> ItemT | None:
    raw = _call("get_item", TableName=settings.current().table, Key=key.to_raw(), ConsistentRead=True).get("Item")
    return Found([raw])[key] if raw else None


def get_many(keys: Iterable[Key[Item]], only: Sequence[Attribute[Any]] = ()) -> Found:
    """One round trip for each 100 keys. The items are not read at one instant. `only` saves time on parsing them."""
    options: dict[str, Any] = {"ConsistentRead": True}
    if only:
        names = {f"#{name}": name for name in ("pk", "sk", "kind", "format", *(one.attr_name for one in only))}
        options |= {"ProjectionExpression": ",".join(names), "ExpressionAttributeNames": names}
    name = settings.current().table
    wanted = list({(key.pk, key.sk): key.to_raw() for key in keys}.values())
    raws: list[Any] = []
    for start in range(0, len(wanted), _MOST_KEYS):
        unread: Any = wanted[start : start + _MOST_KEYS]
        tries = clock.Tries("read the table")
        while tries.another():
            response = _call("batch_get_item", RequestItems={name: {"Keys": unread, **options}})
            raws += response["Responses"].get(name, [])
            unread = response.get("UnprocessedKeys", {}).get(name, {}).get("Keys")
            if not unread:
                break
    return Found(raws)


def query(
    model: type[ItemT],
    keys: Condition,
    *,
    index: str | None = None,
    where: Condition | None = None,
    reverse: bool = False,
    page_size: int | None = None,
) -> Iterator[ItemT]:
    """The matching items in key order. Each page is fetched only when the caller gets that far."""
    options = {"ScanIndexForward": not reverse} | ({"Limit": page_size} if page_size else {})
    for page in _pages(keys, index, where, options):
        yield from map(model.from_raw, page["Items"])


def texts(attribute: Attribute[str], keys: Condition, *, index: str) -> Iterator[str]:
    """One attribute of each matching item, in key order. For many items it is far quicker than `query`."""
    name = attribute.attr_name
    for page in _pages(keys, index, None, {"ProjectionExpression": name}):
        yield from (raw[name]["S"] for raw in page["Items"])


def count(keys: Condition, *, index: str | None = None, where: Condition | None = None) -> int:
    """Costs as much as reading what `keys` matches."""
    return sum(page["Count"] for page in _pages(keys, index, where, {"Select": "COUNT"}))


def _pages(keys: Condition, index: str | None, where: Condition | None, options: dict[str, Any]) -> Iterator[Any]:
    request = _request(KeyConditionExpression=keys, FilterExpression=where) | options
    request |= {"IndexName": index} if index else {"ConsistentRead": True}
    while True:
        page = _call("query", **request)
        yield page
        if not page.get("LastEvaluatedKey"):
            return
        request["ExclusiveStartKey"] = page["LastEvaluatedKey"]


def put(item: Item, condition: Condition | None = None) -> Write:
    return {"Put": _request(ConditionExpression=condition) | {"Item": item.to_raw()}}


def update(key: Key[Item], actions: Sequence[Action], condition: Condition | None = None) -> Write:
    """Makes the item if it is missing, unless the condition rules that out."""
    expression = Update(*actions, Item.kind.set(key.model.KIND), Item.format.set(FORMAT))
    return {"Update": _request(UpdateExpression=expression, ConditionExpression=condition) | {"Key": key.to_raw()}}


def delete(key: Key[Item], condition: Condition | None = None) -> Write:
    return {"Delete": _request(ConditionExpression=condition) | {"Key": key.to_raw()}}


def check(key: Key[Item], condition: Condition) -> Write:
    return {"ConditionCheck": _request(ConditionExpression=condition) | {"Key": key.to_raw()}}


def increment(key: Key[Item], counter: IntAttribute, amount: int) -> int:
    """The counter's new value. A retried call may add twice, so this suits only numbers that may have gaps."""
    request = update(key, [counter.add(amount)])["Update"]
    raw = _call("update_item", **request, ReturnValues="ALL_NEW")["Attributes"]
    return int(raw[counter.attr_name]["N"])


def _call(operation: str, **request: Any) -> Any:
    return aws.despite_throttling(partial(getattr(aws.dynamodb(), operation), **request))


def _request(**expressions: Condition | Update | None) -> dict[str, Any]:
    names: dict[str, str] = {}
    values: dict[str, Any] = {}
    request: dict[str, Any] = {"TableName": settings.current().table}
    for field, expression in expressions.items():
        if expression is not None:
            request[field] = expression.serialize(names, values)
    if names:
        request["ExpressionAttributeNames"] = {placeholder: name for name, placeholder in names.items()}
    if values:
        request["ExpressionAttributeValues"] = values
    return request
