"""AWS throttles with exceptions, and may not answer at all."""

import socket
from dataclasses import replace

import pytest
from botocore.exceptions import ClientError

from copydesk import clock, parallel, settings
from copydesk.domain.errors import Busy
from copydesk.http import router
from copydesk.storage import aws
from support.builders import entry
from support.interception import intercepting
from support.live import API


@pytest.mark.parametrize(
    "code", ["ThrottlingException", "ProvisionedThroughputExceededException", "RequestLimitExceeded"]
)
def test_the_worker_outlasts_25_seconds_of_throttling(project, world, monkeypatch, code):
    job, waited = project.start_import([entry()]), []
    records = world.take()
    monkeypatch.setattr(clock, "sleep", waited.append)

    def throttled(call):
        if call.operation == "TransactWriteItems" and len(call.parameters["TransactItems"]) > 2 and sum(waited) < 25:
            raise ClientError({"Error": {"Code": code}}, call.operation)
        return call.make()

    with intercepting(throttled):
        world.deliver(records)
    assert sum(waited) >= 25
    assert project.status(job)["logs"][0]["state"] == "imported"


def test_a_request_is_answered_when_its_time_is_up(project, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        endpoint = f"http://127.0.0.1:{silent.getsockname()[1]}"
        monkeypatch.setattr(settings, "_current", replace(settings.current(), aws_endpoint=endpoint))
        monkeypatch.setattr(router, "_SECONDS_FOR_AWS", 0.5)
        attempts = []
        aws.dynamodb().meta.events.register("before-send", lambda request, **_: attempts.append(request.context))
        answer = project.request("GET", f"{API}/projectConfig")

    assert (answer.status_code, answer.headers["retry-after"]) == (503, "2")
    assert [attempt["read_timeout"] <= 0.5 for attempt in attempts] == [True]


def test_calls_side_by_side_keep_to_the_deadline(world):
    with clock.deadline(0), pytest.raises(Busy):
        list(parallel.map_in_order(lambda _: aws.s3().list_buckets(), range(2)))
