"""The keys and addresses of assets.

A key is `<project>/<library id>/<media id>/<secret>.<extension>`, and an address is the API's, then `/media/` and the
key. Only the path is stored, and the API puts its own address in front as it answers, so a project can move.
"""

import hashlib
import re
from typing import NamedTuple, Self

from copydesk.domain.json_values import Json
from copydesk.domain.projects.scopes import PROJECT_NAME

PATH = "/media/"
MEDIA_ID = re.compile(r"[A-Za-z0-9-]{1,64}")

_KEY = re.compile(rf"({PROJECT_NAME.pattern})/[0-9a-f]{{8}}/({MEDIA_ID.pattern})/[0-9a-f]{{32}}\.[a-z0-9]{{1,8}}")
# A host, and any stage or base path. Its segments have no colon, so it stops short of an address that wraps another.
_API_ADDRESS = re.compile(r"https?://[\w.:\[\]-]++(?:/[\w.~%-]++)*+\Z", re.ASCII)
_LONGEST_API_ADDRESS = 400


class AssetKey(NamedTuple):
    text: str
    project: str
    # The entry that the asset was stored for.
    media_id: str

    @classmethod
    def parse(cls, text: str) -> Self | None:
        parts = _KEY.fullmatch(text)
        return cls(text, parts[1], parts[2]) if parts else None


def is_asset_address(url: str) -> bool:
    """Whether it has the form of an asset's address or path, and so takes `?w=`."""
    return _KEY.fullmatch(url.rpartition(PATH)[2]) is not None


class Library(NamedTuple):
    """One project's assets. The id tells them from those of a project with the same name in another stack."""

    project: str
    id: str

    @classmethod
    def of(cls, project: str, created_at: str) -> Self:
        return cls(project, hashlib.sha256(f"{project} {created_at}".encode()).hexdigest()[:8])

    @property
    def path(self) -> str:
        """What every asset's path starts with."""
        return f"{PATH}{self.project}/{self.id}/"

    def new_key(self, media_id: str, secret: str, extension: str) -> str:
        return f"{self.project}/{self.id}/{media_id}/{secret}.{extension}"

    def addressed(self, text: str, base_url: str) -> str:
        """The text with each asset's path, or its address at an earlier stack, as an address under `base_url`."""
        *before_paths, rest = text.split(self.path)
        return (base_url + self.path).join([*map(_without_api_address, before_paths), rest])

    def with_paths(self, value: Json) -> Json:
        """The value with its images and videos as they are stored: with paths in place of addresses."""
        if isinstance(value, list):
            return [self.with_paths(item) for item in value]
        if not isinstance(value, dict):
            return value
        addresses = ("url", "originalUrl") if "mediaId" in value else ()
        return {
            key: self.addressed(held, "") if key in addresses and isinstance(held, str) else self.with_paths(held)
            for key, held in value.items()
        }


def _without_api_address(text: str) -> str:
    address = _API_ADDRESS.search(text, max(len(text) - _LONGEST_API_ADDRESS, 0))
    return text[: address.start()] if address else text
