"""The links between the media library's entries, their assets and their external ids."""

from collections.abc import Iterator
from typing import Any

from copydesk.domain.errors import shorten
from copydesk.storage.backups.links.problems import Problem, Repair, left_over, missing, putting
from copydesk.storage.backups.project_copy import ProjectCopy
from copydesk.storage.media import assets
from copydesk.storage.media.assets import MediaAssetItem
from copydesk.storage.media.entries import MediaEntryItem, MediaIdentityItem


def _entry(item: MediaEntryItem, copy: ProjectCopy) -> Iterator[Problem]:
    entry = item.entry()
    if (asset := MediaAssetItem.key(entry.asset.key)) not in copy:
        repair = Repair("add the entry", lambda: [assets.create(entry.asset)])
        yield missing(item, asset, f"The address of media {entry.id} leads to nothing", repair)
    if entry.system_name and entry.external_id:
        identity = MediaIdentityItem.key(copy.project, entry.system_name, entry.external_id)
        if identity not in copy:
            description = f'Media {entry.id} is not found by its external id "{shorten(entry.external_id)}"'
            yield missing(item, identity, description, putting(identity.new(media_id=entry.id)))


def _asset(item: MediaAssetItem, copy: ProjectCopy) -> Iterator[Problem]:
    media_id = item.pk.rpartition("#")[2]
    if (entry := MediaEntryItem.key(copy.project, media_id)) not in copy:
        yield left_over(item, entry, f"The asset {item.asset.key} belongs to media {media_id}, which does not exist")


def _identity(item: MediaIdentityItem, copy: ProjectCopy) -> Iterator[Problem]:
    if (entry := MediaEntryItem.key(copy.project, item.media_id)) not in copy:
        name = shorten(item.pk.split("#", 2)[2])
        yield left_over(item, entry, f'The external id "{name}" leads to media {item.media_id}, which does not exist')


RULES: dict[type[Any], Any] = {MediaEntryItem: _entry, MediaAssetItem: _asset, MediaIdentityItem: _identity}
