"""Cancelling and undoing jobs, and references between the documents of one."""

from copydesk.storage.imports import segments
from support.builders import command, entry
from support.live import API
from support.references import assert_ring_holds, ring
from support.scenarios.files import assert_trail, upload
from support.scenarios.stage import events, heads, of_kind, statuses
from support.undoing import reads_of, start_undo


def _imported(trial, entries):
    job = trial.project.start_import(entries)
    trial.settle()
    return job


def _undo(trial, job):
    trial.ask(lambda: start_undo(trial.project, job))
    trial.settle()
    if trial.retries:
        # A request that failed may have started an undo too, which the scheduler takes up, and then probes.
        trial.wait(61)
        trial.wait(61)


def _logged(trial, *states):
    return sorted(log["state"] for status in statuses(trial) for log in status["logs"] if log["state"] in states)


def an_undo(trial):
    trial.patch(segments, "SEGMENT_ENTRIES", 1)
    _imported(trial, [entry("old", publish=True)])
    before = reads_of(trial.project)
    job = _imported(trial, [entry("old", "2", publish=True, title="Wrong"), entry("new", publish=True)])
    ids, earlier_events = heads(trial), len(events(trial))
    yield
    _undo(trial, job)
    yield
    assert (reads_of(trial.project), _logged(trial, "reverted", "removed")) == (before, ["removed", "reverted"])
    assert sorted(events(trial)[earlier_events:]) == sorted([(ids["old"], "update"), (ids["new"], "unpublish")])
    assert (len(of_kind(trial, "revision")), {status["state"] for status in statuses(trial)}) == (3, {"success"})


def an_undo_against_an_edit(trial):
    """An edit that was acknowledged is never undone."""
    job = _imported(trial, [entry()])
    document_id, answers = heads(trial)["a"], []
    trial.rival = lambda: answers.append(trial.project.patch(document_id, command("setTitle", value="Kept")))
    yield
    _undo(trial, job)
    yield
    titles = [draft["systemdata"]["title"] for draft, *_ in reads_of(trial.project).values()]
    assert (answers[0].status_code, titles) in ((204, ["Kept"]), (404, []))


def an_undo_against_an_upload(trial):
    job = _imported(trial, [entry("scan")])
    trial.rival = lambda: upload(trial, b"scanned")
    yield
    _undo(trial, job)
    yield
    assert reads_of(trial.project) == {}
    assert_trail(trial, b"scanned")


def a_cancel(trial):
    """The workers may run at any point of the request."""
    job = trial.project.start_import([entry(name) for name in "ad"])
    waiting = trial.world.take()
    trial.rival = lambda: trial.world.deliver(waiting[:1])
    yield
    trial.ask(lambda: trial.project.request("POST", f"{API}/import/jobs/{job}/cancel"))
    answered = trial.project.status(job)
    yield
    trial.world.deliver(waiting)
    trial.wait(61)
    (status,) = statuses(trial)
    assert (len(waiting), status["state"], "cancelled" in status["reason"]) == (2, "failed", True)
    assert status["overview"] == answered["overview"]
    assert len(heads(trial)) == len(status["logs"]) == status["overview"]["details"]["imported"]


def a_worker_against_a_cancel(trial):
    job = trial.project.start_import([entry(name) for name in "ad"])
    waiting, answers = trial.world.take(), []
    trial.rival = lambda: answers.append(trial.project.request("POST", f"{API}/import/jobs/{job}/cancel").json())
    yield
    trial.deliver(waiting[0])
    yield
    assert len(heads(trial)) == answers[0]["overview"]["details"]["imported"]


def a_ring_of_references(trial):
    """Its lanes race for each other's ids."""
    trial.project.start_import(ring(5))
    first, second = trial.world.take()
    trial.rival = lambda: trial.world.deliver([second])
    yield
    trial.deliver(first)
    yield
    assert_ring_holds(trial.project, 5)
    assert _logged(trial, "published") == ["published"] * 5


SCENARIOS = [
    an_undo,
    an_undo_against_an_edit,
    an_undo_against_an_upload,
    a_cancel,
    a_worker_against_a_cancel,
    a_ring_of_references,
]
