import json

import pytest

from copydesk.storage import queues
from support.builders import command, entry
from support.in_process import invoke


class Timers:
    """The timer queue, on the test's clock."""

    def __init__(self, time):
        self.time, self.waiting = time, []

    def send(self, messages):
        self.waiting += [(self.time.after(message.delay_seconds), message.body) for message in messages]

    def run_for(self, seconds, *, ticks=True, copies=1):
        for second in range(seconds):
            if ticks and second % 60 == 0:
                invoke("scheduler", {"tick": True})
            while ready := [one for one in self.waiting if one[0] <= self.time.now]:
                self.waiting = [one for one in self.waiting if one not in ready]
                records = [
                    {"messageId": "m", "eventSourceARN": "timers", "body": json.dumps(body)} for _, body in ready
                ]
                assert invoke("scheduler", {"Records": records * copies}) == {"batchItemFailures": []}
            self.time.advance(1)


@pytest.fixture
def timers(world, time, monkeypatch):
    timers, send = Timers(time), queues.send
    monkeypatch.setattr(
        queues, "send", lambda url, ms: timers.send(ms) if url == world.settings.timer_queue else send(url, ms)
    )
    return timers


@pytest.fixture
def document_id(project, time):
    return project.imported(entry())


def systemdata(project, document_id):
    return project.draft(document_id)["systemdata"]


@pytest.mark.parametrize(("seconds", "ticks"), [(10, False), (200, True)])
def test_a_schedule_publishes_the_draft_as_it_then_is_on_time_and_once(
    project, document_id, time, timers, seconds, ticks
):
    date = time.after(seconds)
    project.edit(document_id, command("addPublishSchedule", date=date))
    assert systemdata(project, document_id)["publishControl"] == {"publishSchedule": {"date": date}}
    project.edit(document_id, command("setTitle", value="Late edit"))

    timers.run_for(seconds + 70, ticks=ticks, copies=2)

    after = systemdata(project, document_id)
    assert (after["lastPublicationDate"], after["version"], after["publishControl"]) == (date, 4, {})
    assert project.publication(document_id)["systemdata"]["title"] == "Late edit"


def test_a_past_date_fires_at_once(project, document_id, timers):
    project.edit(document_id, command("addPublishSchedule", date="2021-11-04"))
    timers.run_for(1, ticks=False)
    assert project.publication(document_id)


def test_the_tick_finds_a_schedule_whose_reminder_could_not_be_sent(project, document_id, time, timers, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(queues, "send", lambda url, messages: 1 / 0)
        project.edit(document_id, command("addPublishSchedule", date=time.after(5)))
    timers.run_for(30, ticks=False)
    assert project.publication(document_id) is None
    timers.run_for(1)
    assert project.publication(document_id)


@pytest.mark.parametrize("moved_to", [None, 5, 30])
def test_a_cancelled_or_moved_schedule_never_fires_at_its_old_date(project, document_id, time, timers, moved_to):
    project.edit(document_id, command("addPublishSchedule", date=time.after(10)))
    date = moved_to and time.after(moved_to)
    project.edit(document_id, command("addPublishSchedule", date=date) if date else command("cancelPublishSchedule"))
    timers.run_for(60, ticks=False)
    assert systemdata(project, document_id).get("lastPublicationDate") == date


def test_the_second_schedule_follows_the_first_without_a_tick(project, document_id, time, timers):
    both = command("addUnpublishSchedule", date=time.after(12)), command("addPublishSchedule", date=time.after(10))
    project.edit(document_id, *both)
    timers.run_for(12, ticks=False)
    assert project.publication(document_id)
    timers.run_for(1, ticks=False)
    assert project.publication(document_id) is None


def test_a_schedule_that_cannot_publish_says_why(project, time, timers):
    page = project.imported(entry(contentType="page"))
    project.edit(page, command("addPublishSchedule", date=time.now))
    timers.run_for(1)
    assert systemdata(project, page)["publishControl"] == {
        "lastScheduleError": "Invalid metadata: metadata.title: Missing required property: title"
    }
    assert project.publication(page) is None
