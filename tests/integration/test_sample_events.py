"""Each file in events/ runs through the handler that its name starts with."""

import json

import pytest

from support.builders import command, entry
from support.in_process import ROOT, invoke, template
from support.media import Library, picture
from support.search import Indexing

SAMPLES = sorted((ROOT / "events").glob("*.json"))


def function_of(path):
    return path.name.partition(".")[0]


def sample(name):
    return json.loads((ROOT / "events" / f"{name}.json").read_text())


@pytest.fixture
def project(world):
    """What the samples take for granted: the project `default`, with document 1 published."""
    project = world.project("default")
    assert project.imported(entry(publish=True)) == 1
    return project


def test_every_function_has_a_sample():
    resources = template()["Resources"].values()
    handlers = {one["Properties"]["Handler"] for one in resources if one["Type"] == "AWS::Serverless::Function"}
    assert {f"{function_of(path)}.handler.handle" for path in SAMPLES} == handlers


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_sample_succeeds(project, path):
    text = path.read_text().replace("PASTE-A-TOKEN", project.token)
    if "PASTE-AN-ASSET-KEY" in text:
        text = text.replace("PASTE-AN-ASSET-KEY", Library(project).upload(picture())["asset"]["key"])
    if function_of(path) == "search_api":
        Indexing(project.world).catch_up()
    event = json.loads(text)
    result = invoke(function_of(path), event)
    if "httpMethod" in event:
        assert result["statusCode"] in {200, 201, 204}, result["body"]
    else:
        assert result in (None, {"batchItemFailures": []})


@pytest.mark.parametrize(
    ("name", "state"), [("import_worker.entries", "success"), ("import_failures.dead-letter", "failed")]
)
def test_an_import_sample_has_the_form_of_a_real_message(project, world, name, state):
    job = project.start_import([entry("b")])
    (real,) = world.take()
    (record,) = sample(name)["Records"]
    assert json.loads(record["body"]).keys() == json.loads(real["body"]).keys()
    world.deliver([record | {"body": real["body"]}], name.partition(".")[0])
    assert project.status(job)["state"] == state


def test_the_reminder_sample_fires_a_schedule(project):
    project.edit(1, command("addUnpublishSchedule", date="2020-01-01"))
    invoke("scheduler", sample("scheduler.reminder"))
    assert project.publication(1) is None
