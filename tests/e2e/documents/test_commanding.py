"""Races and schedules on the deployed template."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from copydesk import clock
from copydesk.domain.instants import plus_seconds, seconds_between
from support.builders import command, entry, paragraph
from support.live import API
from support.waiting import wait_for

CALLERS = 16


@pytest.fixture
def url(project):
    content = [paragraph("Old", f"p{number}") for number in range(CALLERS)]
    return f"{API}/documents/{project.run_import([entry(content=content)])['logs'][0]['document_id']}"


def race(project, url, body_for):
    start = threading.Barrier(CALLERS)

    def call(number):
        start.wait()
        return project.http.patch(f"{url}/commands", json=body_for(number)).status_code

    with ThreadPoolExecutor(CALLERS) as callers:
        return list(callers.map(call, range(CALLERS)))


@pytest.mark.parametrize(("of_request", "of_command"), [({"version": 1}, {}), ({}, {"oldValue": "A title"})])
def test_of_callers_who_expect_the_same_state_exactly_one_wins(project, url, of_request, of_command):
    statuses = race(
        project, url, lambda n: {"commands": [command("setTitle", value=f"T{n}", **of_command)], **of_request}
    )
    assert sorted(statuses) == [204] + [409] * (CALLERS - 1)
    systemdata = project.http.get(f"{url}/latestDraft").json()["systemdata"]
    assert (systemdata["title"], systemdata["version"]) == (f"T{statuses.index(204)}", 2)


def test_callers_on_different_fields_all_win(project, url):
    def edit(number):
        return command("setEditableDirective", componentId=f"p{number}", directiveName="text", value=f"New {number}")

    assert race(project, url, lambda number: {"commands": [edit(number)]}) == [204] * CALLERS
    draft = project.http.get(f"{url}/latestDraft").json()
    assert [one["content"]["text"] for one in draft["content"]] == [f"New {number}" for number in range(CALLERS)]
    assert draft["systemdata"]["version"] == CALLERS + 1


def test_a_publish_and_an_unpublish_schedule_fire(project, url):
    publish_at, unpublish_at = plus_seconds(clock.now(), 2), plus_seconds(clock.now(), 3)
    commands = [command("addUnpublishSchedule", date=unpublish_at), command("addPublishSchedule", date=publish_at)]
    assert project.http.patch(f"{url}/commands", json={"commands": commands}).status_code == 204

    def after_both():
        systemdata = project.http.get(f"{url}/latestDraft").json()["systemdata"]
        return systemdata if systemdata["version"] == 4 else None

    systemdata = wait_for(after_both)
    assert seconds_between(publish_at, systemdata["lastPublicationDate"]) >= 0
    assert seconds_between(unpublish_at, systemdata["updatedAt"]) >= 0
    assert project.http.get(f"{url}/latestPublication").status_code == 404
