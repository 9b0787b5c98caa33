"""The examples in the docs are run as they stand."""

import json
import re
from typing import get_args

from copydesk.domain.documents.commands.request import AnyCommand
from support.in_process import ROOT
from support.live import API


def json_blocks(page):
    return re.findall(r"```json\n(.*?)```", (ROOT / "docs/reference" / page).read_text(), re.DOTALL)


def test_the_commands_page_has_a_working_example_of_every_operation(project):
    entry, *requests = map(json.loads, json_blocks("commands.md"))
    assert project.imported(entry) == 1

    for version, request in enumerate(requests, start=2):
        answer = project.request("PATCH", f"{API}/documents/1/commands", json=request)
        assert (answer.status_code, answer.headers.get("x-document-version")) == (204, str(version)), answer.text

    models = get_args(get_args(AnyCommand)[0])
    operations = {get_args(model.model_fields["operation"].annotation)[0] for model in models}
    assert {command["operation"] for request in requests for command in request["commands"]} == operations


def test_the_import_page_shows_what_its_request_gives(project, time):
    request, status = map(json.loads, json_blocks("importing.md"))
    job = project.request("POST", f"{API}/import/documents", json=request).json()["id"]
    project.world.drain()
    assert project.status(job) == status | {"id": job}


def test_the_publishing_page_schedules_an_article_and_retracts_it(project):
    scheduled, retracted = project.run_import(list(map(json.loads, json_blocks("publishing.md"))))["logs"]
    assert (scheduled["reason"].startswith("It is scheduled for 2099-03-01"), retracted["state"]) == (
        True,
        "unpublished",
    )


def test_the_jobs_page_shows_the_import_pages_job(project, time):
    request, (listed,) = json.loads(json_blocks("importing.md")[0]), json.loads(json_blocks("jobs.md")[0])["results"]
    job = project.request("POST", f"{API}/import/documents", json=request | {"run": "friday"}).json()["id"]
    time.advance(2)
    project.world.drain()
    assert project.read("/import/jobs?systemName=archive&run=friday") == {"results": [listed | {"id": job}]}
