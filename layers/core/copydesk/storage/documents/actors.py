"""Who made a change, as an item's attribute."""

from typing import cast

from pynamodb.attributes import Attribute
from pynamodb.constants import STRING

from copydesk.domain.documents.document import Actor, ActorType


class ActorAttribute(Attribute[Actor]):
    attr_type = STRING

    def serialize(self, value: Actor) -> str:
        return f"{value.type}:{value.id}"

    def deserialize(self, value: str) -> Actor:
        kind, _, name = value.partition(":")
        return Actor(cast("ActorType", kind), name)
