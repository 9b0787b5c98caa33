"""One change to a project's index: written on this disk, uploaded, and then made visible all at once."""

from collections.abc import Sequence
from dataclasses import replace

from copydesk.domain.search.entries import Entry
from copydesk.domain.search.subjects import Subject
from copydesk.storage.search import manifests, parts
from copydesk.storage.search.engine.segments import SegmentFolder
from copydesk.storage.search.manifests import Index
from copydesk.storage.search.mirror import mirror_of
from copydesk.telemetry import logger

# Half of the indexer's timeout.
_FETCH_SECONDS = 60
# Listing a project's objects costs as much as writing one.
_COMMITS_BETWEEN_SWEEPS = 8


class Commit:
    """Set `serving` and `building` to what they should become, then call `finish`."""

    def __init__(self, project: str) -> None:
        self._mirror = mirror_of(project)
        self._before = self._mirror.refresh()
        self.serving, self.building = self._before.serving, self._before.building
        try:
            self._mirror.fetch(self._before.parts, _FETCH_SECONDS)
        except parts.PartGone:
            logger.warning("search index lacks an object, and is built anew", project=project)
            self.serving = self.building = None

    def changed(self, index: Index, subjects: Sequence[Subject], entries: Sequence[Entry]) -> Index:
        """The index with `entries` in place of all that the subjects had."""
        if not subjects:
            return index
        folder, prefix = SegmentFolder(self._mirror.folder, index.layout), parts.name_prefix(self._before)
        return replace(index, segments=folder.merge(folder.replace(index.segments, subjects, entries, prefix), prefix))

    def subjects_in(self, index: Index) -> set[Subject]:
        return SegmentFolder(self._mirror.folder, index.layout).reader(index.segments).subjects()

    def finish(self) -> None:
        before = self._before
        after = replace(before, serving=self.serving, building=self.building)
        if after == before:
            return
        stored = {part.name for part in before.parts}
        for part in after.parts:
            if part.name not in stored:
                parts.upload(before.project, part, self._mirror.folder)
        after = self._mirror.manifest = manifests.replace(before, self.serving, self.building)
        has_dropped_an_index = bool(stored) and stored.isdisjoint(part.name for part in after.parts)
        has_ended_a_build = before.building and not after.building
        if has_dropped_an_index or has_ended_a_build or after.sequence % _COMMITS_BETWEEN_SWEEPS == 0:
            parts.sweep(after)
