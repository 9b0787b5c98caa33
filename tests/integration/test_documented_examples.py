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
