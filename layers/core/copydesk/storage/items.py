"""What every item in the table has. docs/internals/storage.md lists the kinds and their keys."""

import json
import zlib
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar, Generic, Self, TypeAlias, TypeVar

from pynamodb.attributes import Attribute, UnicodeAttribute
from pynamodb.constants import NUMBER, STRING
from pynamodb.models import Model

from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json, dump_json

FORMAT = 2
DUE_SHARDS = 4
# The attribute that marks an item as written by a restore. The item's next put drops it.
RESTORED = "restored"

RawItem: TypeAlias = dict[str, dict[str, Any]]


class IntAttribute(Attribute[int]):
    attr_type = NUMBER

    def serialize(self, value: int) -> str:
        return str(value)

    def deserialize(self, value: str) -> int:
        return int(value)


class InstantAttribute(Attribute[Instant]):
    attr_type = STRING


class JsonAttribute(Attribute[Json]):
    """JSON as text, which keeps numbers, nesting and key order as they are."""

    attr_type = STRING

    def serialize(self, value: Json) -> str:
        return dump_json(value).decode()

    def deserialize(self, value: str) -> Json:
        return json.loads(value)


class NewerFormat(Exception):
    """A later release wrote this item. Reading it as today's format, then writing it back, could lose data."""


class Item(Model):
    """PynamoDB describes the items and builds the expressions; `table` makes the calls."""

    KIND: ClassVar[str]

    pk = UnicodeAttribute(hash_key=True)
    sk = UnicodeAttribute(range_key=True)
    kind = UnicodeAttribute(null=True)
    format = IntAttribute(null=True)
    # Seconds since 1970. DynamoDB removes the item some days later, so a reader must check it too.
    expires = IntAttribute(null=True)
    # When the scheduler has to look at this item.
    due_at = InstantAttribute(null=True)
    due_shard = UnicodeAttribute(null=True)

    @classmethod
    def from_raw(cls, raw: RawItem) -> Self:
        if "format" in raw and int(raw["format"]["N"]) > FORMAT:
            raise NewerFormat(f"An item has format {raw['format']['N']}, and this release reads format {FORMAT}")
        attributes = cls.get_attributes()
        return cls.holding(
            {
                name: attribute.deserialize(value[attribute.attr_type])
                for name, value in raw.items()
                if (attribute := attributes.get(name)) is not None and "NULL" not in value
            }
        )

    @classmethod
    def holding(cls, values: dict[str, Any]) -> Self:
        """PynamoDB's constructor goes through every attribute of the model, which is slow for an import."""
        if unknown := values.keys() - cls.get_attributes().keys():
            raise ValueError(f"{cls.__name__} has no attribute {unknown.pop()}")
        item = cls.__new__(cls)
        item.attribute_values = {name: make() for name, make in _defaults(cls)} | values
        return item

    def to_raw(self) -> RawItem:
        self.kind, self.format = self.KIND, FORMAT
        self.attribute_values["due_shard"] = due_shard(self.pk) if self.due_at else None
        raw = {}
        for name, attribute in self.get_attributes().items():
            if (value := self.attribute_values.get(name)) is not None:
                raw[name] = {attribute.attr_type: attribute.serialize(value)}
            elif not attribute.null:
                raise ValueError(f"{type(self).__name__} lacks {name}")
        return raw


@cache
def _defaults(model: type[Item]) -> list[tuple[str, Callable[[], Any]]]:
    given = {name: one.default for name, one in model.get_attributes().items() if one.default is not None}
    return [(name, value if callable(value) else partial(copy, value)) for name, value in given.items()]


ItemT_co = TypeVar("ItemT_co", bound=Item, covariant=True)


@dataclass(frozen=True, slots=True)
class Key(Generic[ItemT_co]):
    """Where an item is, and the kind of item that is expected there."""

    model: type[ItemT_co]
    pk: str
    sk: str

    def new(self, **attributes: Any) -> ItemT_co:
        return self.model.holding({"pk": self.pk, "sk": self.sk, **attributes})

    def to_raw(self) -> RawItem:
        return {"pk": {"S": self.pk}, "sk": {"S": self.sk}}


def due_shard(pk: str) -> str:
    return str(zlib.crc32(pk.encode()) % DUE_SHARDS)
