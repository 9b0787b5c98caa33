"""Search in process: a test decides when the index hears of changes."""

import json
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch
from urllib.parse import urlencode

from copydesk.domain.search import keys
from copydesk.domain.search.filters import AllOf
from copydesk.domain.search.searches import Search
from copydesk.domain.search.sorting import Place, SortField
from copydesk.storage.search import mirror
from support.in_process import invoke, template
from support.live import API
from support.stream import record


@cache
def followed_sort_keys():
    trigger = template()["Resources"]["IndexFeed"]["Properties"]["Events"]["Changes"]["Properties"]
    (only,) = trigger["FilterCriteria"]["Filters"]
    return set(json.loads(only["Pattern"])["dynamodb"]["Keys"]["sk"]["S"])


class Indexing:
    def __init__(self, world):
        self._world = world
        self._seen = {}

    def feed(self):
        """Passes on what has changed in the table since the last call."""
        before, self._seen = self._seen, self._world.items()
        followed = followed_sort_keys()
        changed = [key for key in before | self._seen if key[1] in followed and before.get(key) != self._seen.get(key)]
        invoke("index_feed", {"Records": [record(before.get(key), self._seen.get(key)) for key in changed]})

    def step(self):
        """Runs the indexer once on all that waits. False if nothing did."""
        if records := self._world.take("index_queue"):
            assert invoke("indexer", {"Records": records}) == {"batchItemFailures": []}
        return bool(records)

    def catch_up(self):
        self.feed()
        while self.step():
            pass


@contextmanager
def on_another_machine():
    """With no copy of any index."""
    with patch.object(mirror, "_mirrors", {}):
        yield
        mirror.forget_all()


def indexed_states(project):
    """Each entry's subject, and which state of it was indexed."""
    own = mirror.mirror_of(project.name)
    reader = own.reader(own.refresh().serving, 20)
    hits, total = reader.find(Search(AllOf(()), (SortField(keys.DOCUMENT_ID),)), Place(), 1000)
    assert len(hits) == total
    return sorted((hit.subject, hit.state) for hit in hits)


def query(**parameters):
    """Filters are given as they would be in JSON."""
    as_text = {name: value if isinstance(value, str) else json.dumps(value) for name, value in parameters.items()}
    return f"?{urlencode(as_text)}"


def search(project, route="publications", **parameters):
    return project.request("GET", f"{API}/{route}/search{query(**parameters)}")


def found(project, route="publications", **parameters):
    """The external ids, in order, of a search whose results fit one page."""
    page = project.read(f"/{route}/search{query(**parameters)}")
    assert (page["total"], page.get("cursor")) == (len(page["results"]), None)
    return [one["systemdata"]["externalId"] for one in page["results"]]
