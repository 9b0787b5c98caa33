"""The local stack runs lanes one after another. On AWS they run at once, and so may two deliveries of one message."""

import json
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from copydesk.services.imports import lanes
from copydesk.storage.imports.segments import LaneBatch
from support.builders import entry
from support.references import assert_ring_holds, ring

NAMES = [f"a{number}" for number in range(12)]


def all_at_once(records):
    start = threading.Barrier(len(records))

    def work(record):
        start.wait()
        lanes.work(LaneBatch.parse(json.loads(record["body"])))

    with ThreadPoolExecutor(len(records)) as workers:
        list(workers.map(work, records))


def kinds(trial):
    return Counter(item["kind"]["S"] for item in trial.world.items().values())


def test_every_lane_delivered_three_times_at_once_applies_each_entry_once(new_trial):
    trial = new_trial(lanes=4)
    job = trial.project.start_import([entry(name, checksum) for checksum in "123" for name in NAMES])
    all_at_once(trial.world.take() * 3)

    status = trial.project.status(job)
    assert status["state"] == "success"
    assert [log["version"] for log in status["logs"]] == [1] * 12 + [2] * 12 + [3] * 12
    assert (kinds(trial)["document"], kinds(trial)["revision"]) == (12, 36)


def test_jobs_that_race_for_the_same_documents_make_each_once(new_trial):
    """As after a change in the number of lanes, when the queue no longer keeps them apart."""
    trial = new_trial(lanes=2)
    jobs = [trial.project.start_import([entry(name) for name in NAMES]) for _ in range(6)]
    all_at_once(trial.world.take())

    states = Counter(log["state"] for job in jobs for log in trial.project.status(job)["logs"])
    assert (states, kinds(trial)["document"]) == ({"imported": 12, "skipped": 60}, 12)


def test_references_hold_when_a_ring_is_imported_by_racing_workers(new_trial):
    trial = new_trial(lanes=8)
    job = trial.project.start_import(ring(40))
    all_at_once(trial.world.take() * 2)

    assert trial.project.status(job)["overview"]["details"]["published"] == 40
    assert_ring_holds(trial.project, 40)
