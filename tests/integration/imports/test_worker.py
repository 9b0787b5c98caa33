"""No single entry can stop a worker, or hold up the entries behind it for good."""

from types import SimpleNamespace

import pytest
from botocore.exceptions import EndpointConnectionError

from copydesk import clock
from copydesk.services.imports import planning
from copydesk.storage import aws, queues
from copydesk.storage.imports.segments import LaneBatch
from support.builders import entry, retraction
from support.faults import Crash
from support.in_process import CONTEXT, World, invoke
from support.live import API

OUTAGE = EndpointConnectionError(endpoint_url="aws")


@pytest.fixture
def project(world):
    return World(lanes=1).project()


def deliveries_needed(project, context=CONTEXT):
    """Delivers the one waiting message as SQS would, until the worker is done with it."""
    (record,) = project.world.take()
    for count in range(1, 20):
        record["attributes"]["ApproximateReceiveCount"] = str(count)
        try:
            if not invoke("import_worker", {"Records": [record]}, context)["batchItemFailures"]:
                return count
        except Crash:
            continue
    pytest.fail("The message never got done")


def states(project, job):
    return [log["state"] for log in project.status(job)["logs"]]


def striking(monkeypatch, error, times=99):
    """Raises the error on the entry with the title "Odd"."""
    sound, strikes = planning.reason_to_skip, []

    def check(given, *rest):
        if given.title == "Odd" and len(strikes) < times:
            strikes.append(given)
            raise error
        return sound(given, *rest)

    monkeypatch.setattr(planning, "reason_to_skip", check)
    return strikes


def test_a_worker_that_is_short_of_time_saves_its_place_and_asks_for_its_message_again(project, monkeypatch):
    postponed = []
    monkeypatch.setattr(queues, "postpone", lambda url, seconds: postponed.extend(seconds.values()))
    job = project.start_import([entry(name) for name in range(12)])
    assert deliveries_needed(project, SimpleNamespace(get_remaining_time_in_millis=lambda: 5000)) == 12
    assert (states(project, job), postponed) == (["imported"] * 12, [0] * 11)


@pytest.mark.parametrize("error", [Crash(), MemoryError(), KeyError("bug")])
def test_an_entry_that_kills_the_worker_twice_fails_alone(project, monkeypatch, error):
    document_id = project.imported(entry(publish=True))
    strikes = striking(monkeypatch, error)
    job = project.start_import([entry("before"), entry("odd", title="Odd"), retraction()])
    assert (deliveries_needed(project), len(strikes)) == (3, 2)
    assert (states(project, job), project.publication(document_id)) == (["imported", "failed", "unpublished"], None)
    assert "on this entry twice" in project.status(job)["logs"][1]["reason"]


@pytest.mark.parametrize(("error", "times", "deliveries"), [(Crash(), 1, 2), (OUTAGE, 3, 1), (OUTAGE, 8, 3)])
def test_no_entry_is_blamed_for_one_crash_or_for_an_outage(project, monkeypatch, error, times, deliveries):
    # Each pause uses up a third of the worker's patience.
    monkeypatch.setattr(clock, "sleep", lambda seconds: None)
    monkeypatch.setattr(clock.random, "uniform", lambda low, high: 10)
    striking(monkeypatch, error, times)
    job = project.start_import([entry("before"), entry("odd", title="Odd"), entry("after")])
    assert (deliveries_needed(project), states(project, job)) == (deliveries, ["imported"] * 3)


def test_a_job_fails_when_its_message_keeps_coming_without_progress(project, monkeypatch):
    monkeypatch.setattr(LaneBatch, "load", lambda batch: 1 / 0)
    job = project.start_import([entry()])
    assert (deliveries_needed(project), project.status(job)["state"]) == (9, "failed")


def lose(project, document_id, sort_key):
    key = {"pk": {"S": f"daily#doc#{document_id}"}, "sk": {"S": sort_key}}
    aws.dynamodb().delete_item(TableName=project.world.settings.table, Key=key)


@pytest.mark.parametrize("missing", ["head", "rev#000001"])
def test_a_damaged_document_fails_alone_and_can_be_deleted_and_imported_again(project, missing):
    lose(project, project.imported(entry(publish=True)), missing)
    damaged, other = project.run_import([entry(checksum="2"), entry("b")])["logs"]
    assert (damaged["state"], other["state"]) == ("failed", "imported")
    assert "damaged" in damaged["reason"]
    assert project.request("POST", "/task/import/documents/a/text", content=b"x").status_code < 500
    assert project.request("DELETE", "/task/delete/documents/a").status_code == 200
    assert project.publication(project.imported(entry(publish=True)))


def test_a_document_without_its_revision_can_still_be_retracted(project):
    lose(project, project.imported(entry(publish=True)), "rev#000001")
    assert project.run_import([retraction()])["logs"][0]["state"] == "unpublished"


@pytest.mark.parametrize("meanwhile", ["delivered again", "cancelled"])
def test_a_job_of_one_entry_ends_once_whatever_happens_while_it_is_planned(project, monkeypatch, meanwhile):
    job = project.start_import([entry()])
    waiting, plan = project.world.take(), planning.ImportPlanner.plan

    def plan_then_race(planner, entries):
        steps = list(plan(planner, entries))
        monkeypatch.setattr(planning.ImportPlanner, "plan", plan)
        if meanwhile == "cancelled":
            project.request("POST", f"{API}/import/jobs/{job}/cancel")
        else:
            project.world.deliver(waiting)
        return steps

    monkeypatch.setattr(planning.ImportPlanner, "plan", plan_then_race)
    project.world.deliver(waiting)
    expected = [] if meanwhile == "cancelled" else ["imported"]
    assert (states(project, job), len(project.read("/documents")["results"])) == (expected, len(expected))
