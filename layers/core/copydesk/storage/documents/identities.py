"""Which documents have an external id. A condition on this item is what keeps a document from being made twice."""

from collections.abc import Iterable
from typing import Self, TypeAlias

from pynamodb.expressions.condition import Condition

from copydesk.storage import table
from copydesk.storage.items import Item, JsonAttribute, Key
from copydesk.storage.transactions import Write

# Document ids by system name. A document that no import has adopted yet is under "".
Owners: TypeAlias = dict[str, int]


class IdentityItem(Item):
    KIND = "identity"

    owners = JsonAttribute()

    @classmethod
    def key(cls, project: str, external_id: str) -> Key[Self]:
        return Key(cls, f"{project}#external#{external_id}", "identity")


def get(project: str, external_id: str) -> Owners:
    item = table.get(IdentityItem.key(project, external_id))
    return item.owners if item else {}


def get_many(project: str, external_ids: Iterable[str]) -> dict[str, Owners]:
    keys = {external_id: IdentityItem.key(project, external_id) for external_id in external_ids}
    found = table.get_many(keys.values())
    return {external_id: item.owners if (item := found[key]) else {} for external_id, key in keys.items()}


def unchanged(owners: Owners) -> Condition:
    return IdentityItem.owners == owners if owners else table.ABSENT


def replace(project: str, external_id: str, before: Owners, after: Owners) -> Write:
    key = IdentityItem.key(project, external_id)
    return table.put(key.new(owners=after), unchanged(before)) if after else table.delete(key, unchanged(before))
