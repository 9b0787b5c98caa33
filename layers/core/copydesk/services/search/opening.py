"""Getting a project's index ready for a request."""

import time

from copydesk import clock
from copydesk.domain.errors import Busy
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.domain.search.filters import keys_in
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.searches import Search
from copydesk.domain.search.sorting import RELEVANCE
from copydesk.domain.search.work import Work
from copydesk.services.projects.projects import Project
from copydesk.storage.search import manifests, work_queue
from copydesk.storage.search.engine.reading import Reader
from copydesk.storage.search.manifests import Index
from copydesk.storage.search.mirror import mirror_of
from copydesk.storage.search.parts import PartGone

# Leaves time for the search itself before the gateway gives up.
FETCH_SECONDS = 15
# Enough for the index of a small project. A larger one is worth no wait.
_BUILD_SECONDS = 8


def reader_for(project: Project, search: Search) -> Reader:
    """The newest state of the index. Raises `Busy` if that is still being built or fetched."""
    mirror, wanted = mirror_of(project.name), plan_for(project.config).layout
    needed = {*keys_in(search.filter), *(field.key for field in search.sort)} - {RELEVANCE}
    deadline = time.monotonic() + FETCH_SECONDS
    broken = None
    tries = clock.Tries("search", patience=_BUILD_SECONDS)
    while _another(tries):
        manifest = mirror.refresh()
        index = manifest.serving
        if not tries.is_retry and (index is None or index.layout != wanted):
            # Nothing else tells the indexer of a project that has not changed since an upgrade or a restore.
            work_queue.send_unless_recent(Work(project.name))
        if broken and manifest == broken:
            if not manifest.building:
                work_queue.send_unless_recent(Work(project.name, rebuild_asked_at=clock.now()))
        # An empty index says nothing of a project that was restored in an unused one's place.
        elif index and needed.issubset(index.layout.keys) and (index.entries or not manifest.building):
            try:
                return mirror.reader(index, deadline - time.monotonic())
            except PartGone:
                # Merged away since the manifest was read, unless that is still the same.
                broken = manifest
    raise Busy("The search index is still being built: try again shortly")


def status(project: Project) -> JsonObject:
    def shown(index: Index | None) -> JsonObject | None:
        if index is None:
            return None
        return {"startedAt": index.started_at, "entries": index.entries, "bytes": sum(one.size for one in index.parts)}

    manifest = manifests.read(project.name)
    return without_nulls({"serving": shown(manifest.serving), "building": shown(manifest.building)})


def _another(tries: clock.Tries) -> bool:
    try:
        return tries.another()
    except Busy:
        return False
