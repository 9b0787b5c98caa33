import random

import pytest

from copydesk.domain.documents.commands.request import CommandRequest
from copydesk.services.documents import commands
from copydesk.services.projects import tokens
from copydesk.storage import transactions
from copydesk.storage.documents import heads
from support.builders import command, component, entry, paragraph
from support.interception import intercepting

SET_TITLE = command("setTitle", value="Edited")
INCLUDE = command("setIncludeDirective", componentId="t", directiveName="related-article")


@pytest.fixture
def document_id(project):
    return project.imported(entry(content=[paragraph("One", "p"), component("teaser", "t")]))


def failed(cause):
    return {"message": f"Command at index 1 failed: {cause}", "commandIndex": 1}


def conflict(message, **more):
    return {"name": "Conflict", "message": message, **more}


def test_each_error_has_its_form_and_changes_nothing(project, world, document_id):
    editable = command("setEditableDirective", componentId="p", directiveName="my-directive", value="x")
    include_errors = (
        '{"title":"Invalid type: expected string","invalid":"Additional properties not allowed",'
        '"teaser":"Missing required property: teaser"}'
    )
    cases = [
        (command("setTitle"), {}, 400, {"commands.1.value": "Missing required property: value"}),
        (SET_TITLE | {"oldvalue": "x"}, {}, 400, {"commands.1.oldvalue": "Additional properties not allowed"}),
        (
            INCLUDE | {"value": {"overrides": []}},
            {},
            400,
            {
                "commands.1.value": "must match exactly one schema in oneOf",
                "commands.1.value.params": "Missing required property: params",
            },
        ),
        (
            command("setMetadataProperty", propertyName="notExistingProperty", value=1),
            {},
            400,
            failed('Metadata property "notExistingProperty" does not exist'),
        ),
        (
            command("removeComponent", componentId="doc-123"),
            {},
            400,
            failed(f"Component 'doc-123' does not exist in document '{document_id}'"),
        ),
        (
            editable,
            {},
            400,
            failed(
                "Directive 'my-directive' of type 'editable' does not exist "
                f"on component 'p' in document '{document_id}'"
            ),
        ),
        (
            INCLUDE | {"value": {"params": {"title": 1, "invalid": 1}}},
            {},
            400,
            failed(f"Include validation failed: {include_errors}"),
        ),
        (
            editable,
            {"version": 7, "preconditions": [{"type": "isPublished"}]},
            409,
            conflict("The document you tried to update is outdated", expectedVersion=7, currentVersion=1),
        ),
        (editable, {"preconditions": [{"type": "isPublished"}]}, 409, conflict("Precondition failed: 'isPublished'")),
        (SET_TITLE | {"oldValue": "A title"}, {}, 409, conflict("Cannot update outdated value'")),
    ]
    before = world.items()
    for last, options, status, details in cases:
        answer = project.patch(document_id, SET_TITLE, last, **options)
        error = {400: "Bad Request", 409: "Conflict"}[status]
        assert (answer.status_code, answer.json()) == (
            status,
            {"status": status, "error": error, "error_details": details},
        )
    assert world.items() == before


@pytest.mark.parametrize("unknown", ["999999", "0", "abc", "9" * 400])
def test_the_shape_is_checked_before_the_document(project, unknown):
    details = {"name": "NotFound", "message": "Document Not Found"}
    assert project.patch(unknown, SET_TITLE).json() == {"status": 404, "error": "Not Found", "error_details": details}
    for faulty, key in [
        ([], "commands"),
        ([SET_TITLE] * 1001, "commands"),
        ([command("publish"), SET_TITLE], "commands.0"),
    ]:
        assert list(project.patch(unknown, *faulty).json()["error_details"]) == [key]


def test_the_answer_carries_the_version_which_only_a_change_raises(project, document_id):
    answers = [project.patch(document_id, SET_TITLE) for _ in range(2)]
    assert [(one.status_code, one.content, one.headers["x-document-version"]) for one in answers] == [
        (204, b"", "2")
    ] * 2


def test_preserve_updated_at_needs_2026_03(project, document_id):
    body = {"preserveUpdatedAt": True, "commands": [SET_TITLE]}
    statuses = [
        project.request("PATCH", f"/api/{version}/documents/{document_id}/commands", json=body).status_code
        for version in ("v1", "2026-01", "2026-03")
    ]
    assert statuses == [400, 400, 204]


def test_a_draft_edit_leaves_the_publication_as_it_is(project, document_id, time):
    project.edit(document_id, command("publish"))
    published = project.publication(document_id)
    time.advance(60)
    project.edit(document_id, SET_TITLE, command("removeComponent", componentId="p"))
    assert project.publication(document_id) == published
    assert not {"version", "publishControl", "systemName", "uuid"} & published["systemdata"].keys()


@pytest.mark.parametrize(("options", "status"), [({}, 204), ({"version": 1}, 409)])
def test_a_lost_race_is_checked_again_on_the_fresh_state(project, document_id, monkeypatch, options, status):
    commit = transactions.try_commit

    def commit_after_a_rival(*writes):
        monkeypatch.setattr(transactions, "try_commit", commit)
        rival = CommandRequest.parse({"commands": [command("setMetadataProperty", propertyName="priority", value=1)]})
        commands.execute(tokens.authenticate(project.token), heads.get(project.name, document_id), rival)
        return commit(*writes)

    monkeypatch.setattr(transactions, "try_commit", commit_after_a_rival)
    assert project.patch(document_id, SET_TITLE, **options).status_code == status
    draft = project.draft(document_id)
    assert (draft["metadata"], draft["systemdata"]["title"] == "Edited") == ({"priority": 1}, status == 204)


def test_a_warm_command_makes_three_round_trips_at_most_whatever_came_before(project, document_id):
    for number in range(5):
        project.edit(document_id, command("setTitle", value=f"Title {number}"))
    inserts = [command("insertComponent", componentName="paragraph")] * 50

    def calls():
        made = []
        with intercepting(lambda call: made.append(call.operation) or call.make()):
            project.edit(document_id, *inserts, command("publish"))
        return made

    assert calls() == ["BatchGetItem", "TransactWriteItems"]
    project.imported(entry(checksum="2", title="Changed by another process"))
    assert calls() == ["BatchGetItem", "GetItem", "TransactWriteItems"]


def test_a_body_too_large_for_an_item_goes_to_s3_and_comes_back_whole(project, world, document_id):
    text = random.Random(1).randbytes(300_000).hex()
    project.edit(document_id, command("setEditableDirective", componentId="p", directiveName="text", value=text))
    assert project.draft(document_id)["content"][0]["content"]["text"] == text
    assert max(len(str(item)) for item in world.items().values()) < 10_000


def test_restore_revision_brings_back_a_body_of_this_document_only(project, document_id):
    project.edit(document_id, command("publish"))
    before = project.draft(document_id)
    revision = before["systemdata"]["revisionId"]
    project.edit(document_id, SET_TITLE, command("removeComponent", componentId="p"))

    project.edit(document_id, command("restoreRevision", revisionId=revision))
    after = project.draft(document_id)
    assert (after["content"], after["systemdata"]["title"], after["systemdata"]["version"]) == (
        before["content"],
        "A title",
        4,
    )

    assert (
        project.patch(project.imported(entry("b")), command("restoreRevision", revisionId=revision)).status_code == 400
    )
    assert project.patch(document_id, command("restoreRevision", revisionId=revision + 9)).status_code == 400


def test_a_mistyped_operation_is_told_what_exists(project, document_id):
    details = project.patch(document_id, command("setTitel", value="x")).json()["error_details"]
    assert details["commands.0"] == 'value of tag "operation" must be in oneOf'
    advice = details["commands.0.operation"]
    assert advice.startswith('"setTitel" does not exist. Did you mean "setTitle"? Use one of: setTitle, ')
    assert "cancelUnpublishSchedule" in advice
