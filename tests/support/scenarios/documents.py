from functools import partial

from copydesk.domain.instants import plus_seconds
from support.builders import command, entry, paragraph
from support.scenarios.stage import LONG_TEXT, WEBHOOK, events


def a_command(trial):
    project = trial.project
    hooks = {"configurations": [{"handle": "site", "url": WEBHOOK, "events": ["document.publish"]}]}
    project.configure(lambda config: config["settings"].update(webhooks=hooks))
    document_id = project.imported(entry(content=[paragraph(LONG_TEXT)]))
    trial.settle()
    commands = command("insertComponent", componentName="subtitle"), command("publish")
    yield
    answer = trial.ask(lambda: project.patch(document_id, *commands, version=1))
    was_asked_once = not trial.retries
    trial.settle()
    yield
    # A client that got no answer and asks again learns from the version that it had succeeded.
    assert answer.status_code == 204 or (answer.status_code == 409 and not was_asked_once)
    assert [one["component"] for one in project.publication(document_id)["content"]] == ["paragraph", "subtitle"]
    assert project.draft(document_id)["systemdata"]["version"] == 2
    assert (events(trial), len(trial.webhooks)) == ([(document_id, "publish")], 1)


def a_schedule(trial):
    project = trial.project
    document_id = project.imported(entry())
    trial.settle()
    date = plus_seconds(trial.now, 100)
    yield
    assert trial.ask(lambda: project.patch(document_id, command("addPublishSchedule", date=date))).status_code == 204
    trial.settle()
    assert project.publication(document_id) is None
    trial.wait(100)
    yield
    systemdata = project.draft(document_id)["systemdata"]
    assert (systemdata["version"], systemdata["lastPublicationDate"], systemdata["publishControl"]) == (3, date, {})
    assert events(trial) == [(document_id, "publish")]


def two_editors(trial):
    """Each changes another field of a published document's draft."""
    project = trial.project
    document_id = project.imported(entry(publish=True))
    trial.settle()
    published = project.publication(document_id)
    trial.rival = lambda: project.edit(document_id, command("setMetadataProperty", propertyName="priority", value=1))
    yield
    assert trial.ask(lambda: project.patch(document_id, command("setTitle", value="Edited"))).status_code == 204
    yield
    draft = project.draft(document_id)
    assert (draft["systemdata"]["title"], draft["metadata"], draft["systemdata"]["version"]) == (
        "Edited",
        published["metadata"] | {"priority": 1},
        3,
    )
    assert project.publication(document_id) == published


def an_embargo(trial):
    """A command, a schedule and an import each try to publish what is held back."""
    project = trial.project
    document_id = project.imported(entry())
    project.edit(document_id, command("setEmbargo", reason="Legal"))
    trial.settle()
    project.start_import([entry("a", "2", publish=True, title="Held back")])
    yield
    trial.settle()
    attempts = command("publish"), command("addPublishSchedule", date=trial.now)
    answers = [trial.ask(partial(project.patch, document_id, attempt)) for attempt in attempts]
    yield
    trial.wait(61)
    assert project.publication(document_id) is None
    assert (project.read("/documents/latestPublications")["results"], events(trial)) == ([], [])
    assert [answer.status_code for answer in answers] == [400, 400]
    assert project.draft(document_id)["systemdata"]["title"] == "Held back"


SCENARIOS = [a_command, a_schedule, two_editors, an_embargo]
