"""A job from its request to its end, whatever the queue does to its messages."""

import pytest

from copydesk.services.imports.planning import ImportPlanner
from copydesk.storage import transactions
from copydesk.storage.imports import segments
from support.builders import command, entry, retraction
from support.in_process import invoke
from support.live import API

ARTICLES = [entry(f"a{number}", publish=True) for number in range(8)]


def run_scheduler(world):
    invoke("scheduler", {"tick": True})
    world.drain("timer_queue")


def test_a_job_is_started_until_its_last_lane_is_done(project, world, time):
    job = project.start_import(ARTICLES)
    *most, last = world.take()
    world.deliver(most)

    running = project.status(job)
    assert (running["finished"], running["state"], running["startedAt"]) == (False, "started", time.now)
    assert 0 < running["overview"]["details"]["published"] < running["overview"]["total"] == 8

    world.deliver([last])
    done = project.status(job)
    assert (done["finished"], done["state"]) == (True, "success")
    assert [log["external_id"] for log in done["logs"]] == [article["id"] for article in ARTICLES]
    assert done["overview"]["details"] == dict.fromkeys(
        ("imported", "updated", "unpublished", "skipped", "failed"), 0
    ) | {"published": 8}


def test_an_empty_job_succeeds_and_an_unknown_one_is_lost(project):
    empty = project.status(project.start_import([]))
    assert (empty["state"], empty["logs"]) == ("success", [])
    assert project.status("a%23b") == {"finished": False, "state": "lost", "id": 'no import job found for id "a#b"'}


def test_every_message_delivered_twice_changes_nothing(project, world, monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 3)
    job = project.start_import([*ARTICLES, entry("a0", "2"), retraction("a1")])
    records = world.take()
    for record in records:
        world.deliver([record])
        once = world.items()
        world.deliver([record])
        assert world.items() == once
    assert [log["state"] for log in project.status(job)["logs"]] == ["published"] * 8 + ["updated", "unpublished"]


def test_a_late_redelivery_does_not_undo_a_newer_job(project, world):
    project.start_import(ARTICLES)
    old, *_ = world.take()
    world.deliver([old])
    project.run_import([retraction(article["id"]) for article in ARTICLES])
    before = world.items()
    world.deliver([old])
    assert world.items() == before


def test_a_worker_that_dies_mid_message_goes_on_where_it_was(project, world, monkeypatch):
    job = project.start_import([entry(checksum=number) for number in range(4)])
    (record,) = world.take()
    commit, calls = transactions.commit, iter([True, True, False])
    with monkeypatch.context() as dying:
        dying.setattr(transactions, "commit", lambda *writes: commit(*writes) if next(calls) else 1 / 0)
        failures = invoke("import_worker", {"Records": [record]})
    assert failures == {"batchItemFailures": [{"itemIdentifier": record["messageId"]}]}

    world.deliver([record])
    assert [log["version"] for log in project.status(job)["logs"]] == [1, 2, 3, 4]


def test_a_command_that_gets_in_first_is_seen_by_the_import(project, world, monkeypatch):
    document_id = project.imported(entry())
    plan_run, raced = ImportPlanner.plan, []

    def plan_then_race(*arguments):
        steps = list(plan_run(*arguments))
        if not raced:
            raced.append(project.edit(document_id, command("setTitle", value="Edited")))
        return steps

    monkeypatch.setattr(ImportPlanner, "plan", plan_then_race)
    (log,) = project.run_import([entry(checksum="2", flags={"onlyOverwriteUntouched": True})])["logs"]
    assert (log["state"], project.draft(document_id)["systemdata"]["title"]) == ("skipped", "Edited")


def test_a_dead_letter_fails_the_job_and_keeps_the_logs_of_what_was_done(project, world):
    job = project.start_import(ARTICLES)
    done, dead, *late = world.take()
    world.deliver([done])
    world.deliver([dead], "import_failures")
    world.deliver(late)

    status = project.status(job)
    assert (status["finished"], status["state"]) == (True, "failed")
    stored = sum(sort_key == "head" for _, sort_key in world.items())
    assert 0 < len(status["logs"]) == status["overview"]["details"]["published"] == stored < 8


def test_a_lost_message_fails_the_job(project, world, time):
    job = project.start_import(ARTICLES)
    _lost, *others = world.take()
    world.deliver(others)
    time.advance(61)
    run_scheduler(world)
    world.drain()
    assert project.status(job)["state"] == "failed"
    assert "lost" in project.status(job)["reason"]


def test_a_job_that_only_waits_in_the_queue_is_not_given_up_on(project, world, time):
    job = project.start_import(ARTICLES)
    for _ in range(2):
        time.advance(86_400)
        run_scheduler(world)
    world.drain()
    assert project.status(job)["state"] == "success"
    assert not [item for item in world.items().values() if "due_at" in item]


@pytest.mark.parametrize(("query", "expected"), [("", range(1, 12)), ("&state=failed", range(1, 12, 3))])
def test_logs_page_in_entry_order(project, monkeypatch, query, expected):
    monkeypatch.setattr(segments, "SEGMENT_ENTRIES", 4)
    job = project.run_import([entry(number) if number % 3 else None for number in range(11)])["id"]
    pages = [project.status(job, f"{query}&limit=3")]
    while "cursor" in pages[-1]:
        pages.append(project.status(job, f"{query}&limit=3&after={pages[-1]['cursor']}"))
    assert [log["id"] for page in pages for log in page["logs"]] == list(expected)
    assert all(page["logs"] for page in pages)


@pytest.mark.parametrize(
    ("envelope", "key"),
    [
        ({"systemName": " "}, "systemName"),
        ({"documents": {}}, "documents"),
        ({"documents": [0] * 50_001}, "documents"),
        ({"webhook": "ftp://example.test"}, "webhook"),
        ({"webhook": "https://example.test:99999"}, "webhook"),
        ({"context": {"a": "é" * 4093}}, "context"),
        ({"dry_run": True}, "body"),
    ],
)
def test_a_faulty_envelope_is_refused_and_starts_nothing(project, world, envelope, key):
    before = world.items()
    answer = project.request("POST", f"{API}/import/documents", json={"systemName": "s", "documents": []} | envelope)
    assert (answer.status_code, list(answer.json()["error_details"])) == (400, [key])
    assert world.items() == before
