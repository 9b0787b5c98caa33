"""Which documents have an external id. A condition on this item is what keeps a document from being made twice."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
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
    reserved = JsonAttribute(null=True)
    former = JsonAttribute(null=True)

    @classmethod
    def key(cls, project: str, external_id: str) -> Key[Self]:
        return Key(cls, f"{project}#external#{external_id}", "identity")


@dataclass(frozen=True)
class Identity:
    project: str
    external_id: str
    owners: Owners = field(default_factory=dict)
    # Ids that references already use, for documents that their system has yet to send.
    reserved: Owners = field(default_factory=dict)
    # Ids of documents that an undo removed. Imported again, each gets its id back, so that references to it hold.
    former: Owners = field(default_factory=dict)

    def promised_id(self, system_name: str) -> int | None:
        """The id that this system's document has, or must get."""
        return self.owners.get(system_name) or self.reserved.get(system_name)

    def id_for(self, system_name: str) -> int | None:
        """The promised id, else that of a document to adopt, else the former one."""
        unadopted = self.owners.get("")
        adoptable = None if unadopted in self.reserved.values() else unadopted
        return self.promised_id(system_name) or adoptable or self.former.get(system_name)

    def id_for_files(self, system_name: str | None) -> int | None:
        """The reserved id that a document takes if its files come before its entry."""
        waiting = (one for system, one in self.reserved.items() if system_name in {None, "", system})
        return next((one for one in waiting if one not in self.owners.values()), None)

    def with_owner(self, system_name: str, document_id: int) -> Self:
        owners = _without(self.owners, document_id) | {system_name: document_id}
        return replace(self._forgetting(system_name), owners=owners)

    def with_reservation(self, system_name: str, document_id: int) -> Self:
        return replace(self._forgetting(system_name), reserved=self.reserved | {system_name: document_id})

    def with_former(self, system_name: str, document_id: int) -> Self:
        return replace(self, former=self.former | {system_name: document_id})

    def without(self, document_id: int) -> Self:
        return replace(self, owners=_without(self.owners, document_id), reserved=_without(self.reserved, document_id))

    def _forgetting(self, system_name: str) -> Self:
        reserved, former = (
            {s: one for s, one in ids.items() if s != system_name} for ids in (self.reserved, self.former)
        )
        return replace(self, reserved=reserved, former=former)


def _without(ids: Owners, document_id: int) -> Owners:
    return {system: one for system, one in ids.items() if one != document_id}


def get(project: str, external_id: str) -> Owners:
    return read(project, external_id).owners


def read(project: str, external_id: str) -> Identity:
    return from_item(project, external_id, table.get(IdentityItem.key(project, external_id)))


def read_many(project: str, external_ids: Iterable[str]) -> dict[str, Identity]:
    keys = {external_id: IdentityItem.key(project, external_id) for external_id in external_ids}
    found = table.get_many(keys.values())
    return {external_id: from_item(project, external_id, found[key]) for external_id, key in keys.items()}


def write(before: Identity, after: Identity) -> Write:
    """Fails unless the item is still as `before` was read."""
    key = IdentityItem.key(before.project, before.external_id)
    if _is_empty(after):
        return table.delete(key, _unchanged(before))
    item = key.new(owners=after.owners, reserved=after.reserved or None, former=after.former or None)
    return table.put(item, _unchanged(before))


def from_item(project: str, external_id: str, item: IdentityItem | None) -> Identity:
    ids = (item.owners, item.reserved or {}, item.former or {}) if item else ()
    return Identity(project, external_id, *ids)


def _is_empty(identity: Identity) -> bool:
    return not (identity.owners or identity.reserved or identity.former)


def _unchanged(identity: Identity) -> Condition:
    if _is_empty(identity):
        return table.ABSENT
    condition: Condition = IdentityItem.owners == identity.owners
    for attribute, ids in ((IdentityItem.reserved, identity.reserved), (IdentityItem.former, identity.former)):
        condition &= (attribute == ids) if ids else attribute.does_not_exist()
    return condition
