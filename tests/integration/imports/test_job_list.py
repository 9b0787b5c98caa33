"""Listing jobs, and cancelling them."""

import pytest

from copydesk.services import scheduler
from copydesk.services.imports import listing
from copydesk.storage import transactions
from copydesk.storage.imports import jobs, segments
from support.builders import entry
from support.live import API


def listed(project, query=""):
    return [job["id"] for job in project.read(f"/import/jobs?{query}")["results"]]


def cancel(project, job_id):
    return project.request("POST", f"{API}/import/jobs/{job_id}/cancel")


def test_jobs_are_listed_newest_first_by_system_and_by_run(project, world, time):
    started = []
    for system, run in (("wire", None), ("archive", "friday #1"), ("wire", "friday #1"), ("archive", "friday")):
        time.advance(1)
        started.insert(0, project.start_import([entry()], system, run=run))
    assert listed(project) == started
    assert listed(project, "systemName=wire") == started[1::2]
    assert listed(project, "run=friday%20%231") == started[1:3]
    assert listed(project, "run=friday%20%231&systemName=archive") == started[2:3]
    assert listed(world.project("other")) == []

    running = project.read(f"/import/jobs/{started[0]}")
    assert running.items() >= {"state": "started", "run": "friday", "kind": "documents", "finishedAt": None}.items()
    world.drain()
    (ended,) = project.read("/import/jobs?run=friday")["results"]
    assert (ended["state"], ended["overview"]) == ("success", project.status(started[0])["overview"])


@pytest.mark.parametrize("query", ["limit=2", "systemName=a"])
def test_pages_hold_each_job_once(project, time, monkeypatch, query):
    monkeypatch.setattr(listing, "_MOST_EXAMINED", 3)
    started = [(time.advance(1), project.start_import([], system))[1] for system in "abbbaba"]
    seen, page = [], {"cursor": None}
    while "cursor" in page:
        page = project.read(f"/import/jobs?{query}" + (f"&after={page['cursor']}" if page["cursor"] else ""))
        seen += [job["id"] for job in page["results"]]
    assert seen[::-1] == (started if "limit" in query else [started[0], started[4], started[6]])


def test_a_run_label_has_128_bytes_at_most(project):
    body = {"systemName": "a", "documents": [], "run": "é" * 65}
    answer = project.request("POST", f"{API}/import/documents", json=body)
    assert (answer.status_code, "128 bytes" in answer.text) == (400, True)


def test_a_cancelled_job_keeps_what_is_done_and_applies_nothing_more(project, world):
    job = project.start_import([entry(name) for name in range(12)])
    first, *rest = world.take()
    world.deliver([first])
    ended = cancel(project, job).json()
    world.deliver(rest)
    status = project.status(job)
    assert (ended["state"], status["overview"], "cancelled" in status["reason"]) == ("failed", ended["overview"], True)
    done = status["overview"]["details"]["imported"]
    assert 0 < done == len(status["logs"]) == len(project.read("/documents")["results"]) < 12
    assert [cancel(project, one).status_code for one in (job, "unknown", "x" * 3000)] == [409, 404, 404]


def test_the_scheduler_completes_a_cancel_that_was_cut_short(project, world, time):
    job = project.start_import([entry()])
    transactions.commit(jobs.mark_cancelled(jobs.get("daily", job), time.after(0)))
    world.drain()
    scheduler.tick()
    world.drain("timer_queue")
    assert ("cancelled" in project.status(job)["reason"], project.read("/documents")["results"]) == (True, [])


def test_failures_show_while_the_job_runs(project, world):
    job = project.start_import([entry(name, title=" ") for name in range(12)])
    world.deliver(world.take()[:1])
    status = project.status(job, "&state=failed")
    assert (status["finished"], "logs" in project.status(job)) == (False, False)
    assert 0 < len(status["logs"]) == status["overview"]["details"]["failed"]


def test_only_the_jobs_of_one_system_share_their_lanes(project, world):
    for system in ("archive", "wire", "archive"):
        project.start_import([entry()], system)
    groups = [record["attributes"]["MessageGroupId"] for record in world.take()]
    assert sorted(map(groups.count, groups)) == [1, 2, 2]


def test_a_job_of_format_1_stays_in_the_lanes_that_its_messages_are_in():
    job = jobs.JobItem.key("daily", "old").new(totals=[0, 3])
    assert segments.LaneBatch.probe(job, 1).message("probe").group == "daily-1"


def test_an_empty_filter_is_no_filter(project):
    job_id = project.start_import([entry()], run="friday")
    assert [job["id"] for job in project.read("/import/jobs?systemName=&run=&after=")["results"]] == [job_id]
