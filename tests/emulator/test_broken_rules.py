"""The fault run can fail: each invariant is broken on purpose, between the product and AWS, and has to be noticed."""

import json
import uuid

import pytest

from support import interception
from support.fault_run import run_with_every_fault
from support.growth import assert_work_stays_the_same
from support.scenarios import documents, files, imports, jobs, media

pytestmark = pytest.mark.faults


def writes(parameters):
    return [write for action in parameters.get("TransactItems", ()) for write in action.values()]


def unconditional(sort_key):
    def sabotage(send, operation, parameters):
        for write in writes(parameters):
            if "Item" in write and write["Item"]["sk"]["S"] == sort_key:
                for part in ("ConditionExpression", "ExpressionAttributeNames", "ExpressionAttributeValues"):
                    write.pop(part, None)
        return send(parameters)

    return sabotage


def unsent(queue):
    def sabotage(send, operation, parameters):
        return {} if operation == "SendMessageBatch" and queue in parameters["QueueUrl"] else send(parameters)

    return sabotage


def without_the_second_revision(send, operation, parameters):
    for write in writes(parameters):
        if write.get("Item", {}).get("sk") == {"S": "rev#000002"}:
            parameters["TransactItems"].remove({"Put": write})
    return send(parameters)


def overwriting_objects(send, operation, parameters):
    return send({name: value for name, value in parameters.items() if name != "IfNoneMatch"})


def without_a_token(send, operation, parameters):
    return send(parameters | ({"ClientRequestToken": str(uuid.uuid4())} if "TransactItems" in parameters else {}))


def in_any_order(send, operation, parameters):
    for message in parameters["Entries"] if operation == "SendMessageBatch" else ():
        if "MessageGroupId" in message:
            message["MessageGroupId"] = message["MessageDeduplicationId"]
    return send(parameters)


def without_a_lanes_progress(send, operation, parameters):
    response = unconditional("lane")(send, operation, parameters)
    # Only the worker reads a lane together with the project.
    for items in response.get("Responses", {}).values():
        if any(item["kind"]["S"] == "project" for item in items):
            items[:] = [item for item in items if item["kind"]["S"] != "lane"]
    return response


def without_objects(send, operation, parameters):
    return {} if operation == "PutObject" and parameters["Key"].startswith("contents/") else send(parameters)


def changing_heads(change):
    def sabotage(send, operation, parameters):
        for write in writes(parameters):
            if write.get("Item", {}).get("kind") == {"S": "document"}:
                change(write["Item"])
        return send(parameters)

    return sabotage


def publish_the_draft(head):
    if "publication" in head:
        publication = json.loads(head["publication"]["S"])
        publication[1] = int(head["body_version"]["N"])
        head["publication"] = {"S": json.dumps(publication)}


def without_limits(send, operation, parameters):
    return send({name: value for name, value in parameters.items() if name != "Limit"})


BROKEN = {
    "what was acknowledged survives": (unsent("import_queue"), imports.an_article_and_its_retraction),
    "a command request commits whole": (without_the_second_revision, documents.a_command),
    "a command sees the head that it changes": (unconditional("head"), documents.two_editors),
    "an SDK retry reports no conflict": (without_a_token, documents.a_command),
    "one external id is one document": (unconditional("identity"), imports.an_import_against_an_upload),
    "entries apply in order": (in_any_order, imports.an_article_and_its_retraction),
    "a redelivery changes nothing": (without_a_lanes_progress, imports.a_drop_of_documents),
    "a cancelled job applies nothing more": (unconditional("lane"), jobs.a_worker_against_a_cancel),
    "an undo spares what others changed": (unconditional("head"), jobs.an_undo_against_an_edit),
    "a job's webhook is sent": (unsent("webhook_queue"), imports.an_import),
    "bytes come before their item": (without_objects, files.uploads),
    "racing uploads make one version": (unconditional("file"), files.racing_uploads),
    "racing uploads of media store the bytes once": (overwriting_objects, media.racing_media_uploads),
    "one external id is one media entry": (unconditional("system#test"), media.a_media_job_against_an_upload),
    "a draft edit leaves the publication": (changing_heads(publish_the_draft), documents.two_editors),
    "an embargo holds": (changing_heads(lambda head: head.pop("embargo", None)), documents.an_embargo),
    "every item has its format": (changing_heads(lambda head: head.pop("format", None)), documents.a_schedule),
}


@pytest.fixture
def break_calls(monkeypatch):
    def install(sabotage):
        real = interception.send
        monkeypatch.setattr(
            interception,
            "send",
            lambda client, name, given: sabotage(lambda changed: real(client, name, changed), name, given),
        )

    return install


@pytest.mark.parametrize("rule", BROKEN)
def test_the_fault_run_notices_a_broken_rule(rule, new_trial, break_calls):
    sabotage, scenario = BROKEN[rule]
    break_calls(sabotage)
    # A check that reaches into what is missing fails with one of the other two.
    with interception.intercepting(None), pytest.raises((AssertionError, KeyError, TypeError)):
        run_with_every_fault(scenario, new_trial)


def test_the_fault_run_notices_work_that_grows(new_trial, break_calls):
    break_calls(without_limits)
    with pytest.raises(AssertionError, match="grew"):
        assert_work_stays_the_same(new_trial)
