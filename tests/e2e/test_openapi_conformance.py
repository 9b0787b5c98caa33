"""The running API against its OpenAPI file: no 5xx, and no answer that the file doesn't describe.

For a longer search, set OPENAPI_EXAMPLES to the number of requests for each operation.
"""

import json
import os
import re

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from documents_api.reference_routes import OPENAPI_FILE
from support.builders import command, component, entry, paragraph
from support.live import API, LiveProject
from support.media import picture
from support.waiting import wait_for

EXAMPLES = int(os.environ.get("OPENAPI_EXAMPLES", "4"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
REQUIRED_QUERIES = {
    "resolvePath": {"path": "/old"},
    "getSitemapIndex": {"baseUrl": "https://site.test"},
    "getSitemapEntries": {"baseUrl": "https://site.test", "date": "2030-01"},
}


def closed(schema):
    """The file leaves room for later fields. Today's must all be in it."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    is_record = schema.get("type") == "object" and "properties" in schema
    return ({"additionalProperties": False} if is_record else {}) | {key: closed(one) for key, one in schema.items()}


DOCUMENT = closed(json.loads(OPENAPI_FILE.read_bytes()))
SCHEMA = schemathesis.openapi.from_dict(DOCUMENT)
OPERATIONS = {
    operation["operationId"]: (path, method)
    for path, methods in DOCUMENT["paths"].items()
    for method, operation in methods.items()
}


def operation_named(name):
    path, method = OPERATIONS[name]
    return SCHEMA[path][method]


class Caller:
    """Calls operations by name, checks each answer, and knows an existing value for each path parameter."""

    def __init__(self, project, session):
        self.project = project
        self.known = {"apiVersion": "2026-05", "externalId": "a", "typeName": "notes", "key": "k", "name": "full-text"}
        self.succeeded = set()
        self._session = session

    def send(self, case):
        headers = {"Authorization": f"Bearer {self.project.token}"}
        response = case.call(self.project.url, self._session, headers, allow_redirects=False)
        case.validate_response(response, checks=CHECKS)
        return response

    def known_for(self, operation):
        return {name: value for name, value in self.known.items() if f"{{{name}}}" in operation.path}

    def __call__(self, name, body=None, **query):
        operation = operation_named(name)
        sent = {} if body is None else {"body": body, "media_type": operation.get_request_payload_content_types()[0]}
        response = self.send(operation.Case(path_parameters=self.known_for(operation), query=query, **sent))
        assert response.status_code < 300 or (name, response.status_code) == ("resolvePath", 301), (name, response.text)
        self.succeeded.add(name)
        is_json = "json" in "".join(response.headers.get("content-type", []))
        return response.json() if is_json and response.content else None


@pytest.fixture
def call(project):
    with requests.Session() as session:
        session.trust_env = False
        yield Caller(project, session)


@pytest.fixture(scope="module")
def filled(stack):
    project = LiveProject(stack.url, "fuzzed", stack.create_project("fuzzed"))
    with project.http, requests.Session() as session:
        session.trust_env = False
        caller = Caller(project, session)
        fill(caller)
        yield caller


def fill(call):
    media = call("uploadMedia", picture())
    call.known |= {"mediaId": media["id"], "assetKey": media["asset"]["key"]}
    content = [
        component(
            "section", children=[paragraph("<script>x</script>", conditions={"dateTime": {"gte": "2020-01-01"}})]
        ),
        component("image", content={"image": {"mediaId": "m"}}, styles={"width": "is-wide"}),
    ]
    translations = [{"locale": "fr", "metadata": {"description": "Bonjour"}}]
    entries = [entry(publish=True, content=content, translations=translations), entry("b"), {"id": "faulty"}]
    entries[0]["formerPaths"] = ["/old"]
    job = call("importDocuments", {"systemName": "test", "documents": entries})["id"]
    call.project.finished_job(job)
    log = call("importStatus", id=job)["logs"][0]
    call.known["jobId"] = job
    call.known |= {"designName": "living-times", "designVersion": call("getDesign")["version"], "channelHandle": "web"}
    call.known |= {"documentId": log["document_id"], "revisionId": log["revision_id"]}
    call("createType", {"name": "notes", "mimetype": "text/plain"})
    file = call("importFile", {"contents": b"Text"})
    call.known |= {name: file[name] for name in ("fileId", "typeId", "versionId")}
    call.known |= {"docId": file["documentId"], "sha": file["contentsSha"]}
    call.known |= dict.fromkeys(("start", "end", "startLine", "endLine", "startChar", "endChar"), "0")
    call.known |= {"expression": "a", "prefix": "t", "region": "a,a"}


def view_each_way(call):
    segments = b'{"_ordered_segments": ["one"], "_anchors": [{"identifier": "a"}]}'
    for name in (one for one in OPERATIONS if one.startswith("view")):
        version = call("importFile", {"contents": b"<a/>" if "Xpath" in name else segments})
        call.known["versionId"] = version["versionId"]
        call(name)


def undo_and_cancel(call):
    call("undoJob", {"dryRun": True})
    # Long enough to be still running.
    call.known["jobId"] = call.project.start_import([entry(f"more-{number}") for number in range(1000)])
    call("cancelJob")


def test_every_operation_succeeds_as_described(call):
    fill(call)
    of_file = {name: call.known[name] for name in ("docId", "typeId")}
    call("executeCommands", {"commands": [command("addUnpublishSchedule", date="2999-01-01")]})
    call("publishProjectConfig", {"channelConfig": call("getProjectConfig") | {"note": "new"}})
    call(
        "publishChannelConfig", {"plan": True, "channelConfig": call("getChannelConfig") | {"setings": {}, "brand": []}}
    )
    wait_for(lambda: call("listPublicationEvents")["results"])
    for noun in ("Document", "File", "Version"):
        call(f"put{noun}Metadata", "value")
    for name in ("findFileMetadata", "findFileContents"):
        call(name, type="notes")
    for noun in ("Image", "Video", "File"):
        job = call(f"import{noun}s", {"systemName": "test", f"{noun.lower()}s": [{"id": "without an address"}]})["id"]
        wait_for(lambda noun=noun, job=job: call(f"{noun.lower()}ImportStatus", id=job)["finished"])
    view_each_way(call)
    call("patchMediaEntry", {"patches": [command("archive")]})
    wait_for(lambda: call.project.http.get(f"{API}/publications/search").is_success)
    for version in ("v1", "2026-05"):
        call.known["apiVersion"] = version
        stored = {"mediaType": "image", "asset": {"key": call.known["assetKey"]}}
        call("importMediaEntries", {"mediaLibraryEntries": [stored, {}]})
        call("findMediaEntries", ids=[call.known["mediaId"]])
        for name in OPERATIONS.keys() - {"importStatus", "findFileMetadata", "findFileContents"}:
            if OPERATIONS[name][1] == "get" and not re.search("^view|ImportStatus$|MediaEntries$", name):
                call(name, limit=1, **REQUIRED_QUERIES.get(name, {}))

    for name in ("rebuildSearchIndex", "reindexFile", "reindexFileType", "refillIndex", "removeOrphanedFiles"):
        call(name)
    undo_and_cancel(call)
    call("beginUpload")
    call("putType", {"name": "notes", "mimetype": "text/markdown"})
    call("putFile", of_file)
    call("ensureFile", of_file)
    call("createVersion", {"fileId": call.known["fileId"], "contents": b"More"})
    call("registerDocuments", {"ids": b"a\nc"})
    call("putRegisterDocuments", {"ids": b"d"})
    call("executeCommands", {"commands": [command("unpublish")]})
    for name in ("DocumentMetadata", "FileMetadata", "VersionMetadata", "Version", "File", "DocumentByExternalId"):
        call(f"delete{name}")
    call.known["docId"] = call("createDocument", {"externalId": "e"})["id"]
    call("putDocument", {"externalId": "f"})
    call.known["fileId"] = call("createFile", of_file | {"docId": call.known["docId"]})["id"]
    for name in ("File", "Document", "Type"):
        call(f"delete{name}")
    assert call.succeeded == OPERATIONS.keys()


def without_webhooks(value):
    """No generated address may ever be resolved or called."""
    if isinstance(value, dict):
        return {key: without_webhooks(one) for key, one in value.items() if key not in {"webhook", "webhooks", "url"}}
    return [without_webhooks(one) for one in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", OPERATIONS)
def test_generated_requests(filled, name):
    operation = operation_named(name)
    modes = list(GenerationMode) if operation.query or operation.body else [GenerationMode.POSITIVE]

    @settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck))
    @given(st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in modes)), st.booleans())
    def check(case, use_generated_path):
        case.body = without_webhooks(case.body)
        # Made-up ids seldom get past a 404.
        if not use_generated_path and OPERATIONS[name][1] != "delete":
            case.path_parameters = filled.known_for(operation)
        filled.send(case)

    check()
