"""The items of a project itself: its record, its configs and its tokens."""

from typing import Self

from pynamodb.attributes import UnicodeAttribute

from copydesk.storage.blobs import BlobItem
from copydesk.storage.items import InstantAttribute, IntAttribute, Item, JsonAttribute, Key


class ProjectItem(Item):
    """Read by every request, so it is small and only names the config."""

    KIND = "project"

    project_id = IntAttribute()
    created_at = InstantAttribute()
    config_revision = IntAttribute()
    config_digest = UnicodeAttribute()
    # The highest `allowCustomIdsBelow` so far: ids under it may be taken, even if the setting is lowered.
    id_floor = IntAttribute()

    @classmethod
    def key(cls, project: str) -> Key[Self]:
        return Key(cls, f"{project}#project", "project")

    @property
    def name(self) -> str:
        return self.pk.partition("#")[0]


class ConfigItem(BlobItem):
    KIND = "config"

    created_at = InstantAttribute()

    @classmethod
    def key(cls, project: str, revision: int) -> Key[Self]:
        return Key(cls, f"{project}#config", f"{revision:06}")


class TokenItem(Item):
    KIND = "token"

    secret_hash = UnicodeAttribute()
    scopes = JsonAttribute()
    created_at = InstantAttribute()
    expires_at = InstantAttribute(null=True)

    @classmethod
    def key(cls, project: str, name: str) -> Key[Self]:
        return Key(cls, f"{project}#tokens", name)

    @property
    def name(self) -> str:
        return self.sk
