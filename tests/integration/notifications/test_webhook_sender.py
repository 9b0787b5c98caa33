"""Where a delivery goes after each kind of try. A stand-in makes the calls: nothing is connected to."""

import io
import json
from types import SimpleNamespace

import pytest
from botocore.exceptions import ConnectionClosedError

from copydesk.domain.notifications.deliveries import Delivery
from copydesk.services import outgoing
from copydesk.services.notifications.webhooks import sending
from copydesk.storage import aws, queues
from copydesk.telemetry import logger
from support.in_process import invoke, template


@pytest.fixture
def tries(world, monkeypatch):
    """The ids that were tried. A receiver's name says how it behaves, and waiting takes no real time."""
    tried, elapsed = [], SimpleNamespace(seconds=0)

    def post(url, _body, headers, seconds):
        tried.append(headers["X-Copydesk-Delivery-Id"])
        if "private" in url:
            raise outgoing.NotPublic
        if "silent" in url:
            elapsed.seconds += seconds
            raise outgoing.Unreachable("TimeoutError")
        return 500 if "broken" in url else 302 if "moved" in url else 204

    monkeypatch.setattr(outgoing, "post", post)
    monkeypatch.setattr(sending, "time", SimpleNamespace(monotonic=lambda: elapsed.seconds))
    monkeypatch.setattr(sending, "_slow", {})
    return tried


@pytest.fixture
def diverted(monkeypatch):
    """The pause of each delivery that went to the retry queue."""
    pauses = {}
    monkeypatch.setattr(queues, "send", lambda _, sent: pauses.update({m.body["id"]: m.delay_seconds for m in sent}))
    return pauses


def delivery(name):
    url = f"https://ann:hunter2@{name.partition('-')[0]}.test/hook?key={name}"
    return Delivery.of({"deliveryId": name}, project="daily", subject="1", url=url, secret="s")


def send(*names, **fields):
    """Returns the ids that go back to their queue."""
    common = {"eventSourceARN": "arn:aws:sqs:us-east-1:0:first-tries"} | fields
    records = [
        {"messageId": name, "receiptHandle": name, "body": json.dumps(delivery(name).as_json()), **common}
        for name in names
    ]
    return [one["itemIdentifier"] for one in invoke("webhook_sender", {"Records": records})["batchItemFailures"]]


def test_only_failures_are_retried(tries, diverted):
    assert send("good", "broken", "moved", "private") == []
    assert sorted(tries) == ["broken", "good", "moved", "private"]
    assert diverted == {"broken": 2, "moved": 2}


def test_a_slow_receiver_gets_no_first_tries_for_a_while(tries, diverted, time):
    send("silent-1")
    send("silent-2", "good")
    assert tries == ["silent-1", "good"]
    assert diverted == {"silent-1": 2, "silent-2": 0}
    time.advance(121)
    send("silent-3")
    assert tries[-1] == "silent-3"


def test_without_the_retry_queue_only_the_undelivered_come_back(tries, monkeypatch):
    def fail(*_):
        raise ConnectionClosedError(endpoint_url="")

    monkeypatch.setattr(queues, "send", fail)
    assert send("good", "broken") == ["broken"]


def test_a_message_that_is_no_delivery_fails_alone(world, tries):
    queues.send(world.settings.webhook_queue, [queues.Message({"what": 1}), queues.Message(delivery("good").as_json())])
    odd, good = world.take("webhook_queue")
    result = invoke("webhook_sender", {"Records": [odd, good]})
    assert result == {"batchItemFailures": [{"itemIdentifier": odd["messageId"]}]}
    assert tries == ["good"]


@pytest.fixture
def retry(world, monkeypatch):
    """Hands deliveries to a sender as retries, and returns the pause of each that goes back to the queue."""
    arn = f"arn:aws:sqs:us-east-1:0:{world.settings.webhook_retry_queue.rpartition('/')[2]}"
    pauses = {}

    def postpone(**call):
        pauses.update({one["ReceiptHandle"]: one["VisibilityTimeout"] for one in call["Entries"]})

    monkeypatch.setattr(aws.sqs(), "change_message_visibility_batch", postpone)

    def run(*names, receives=1):
        returned = send(*names, eventSourceARN=arn, attributes={"ApproximateReceiveCount": str(receives)})
        return {name: pauses.pop(name) for name in returned}

    return run


def test_retries_back_off(tries, retry):
    assert retry("broken", "good", "private") == {"broken": 4}
    assert retry("broken", receives=3) == {"broken": 16}
    assert tries.count("broken") == 2


def test_a_silent_receiver_gets_one_sender_at_a_time_until_it_answers(tries, diverted, retry, time, monkeypatch):
    send("silent-1")
    post, meanwhile = outgoing.post, {}

    def with_a_rival(*call):
        meanwhile.update(retry("silent-2"))
        return post(*call)

    monkeypatch.setattr(outgoing, "post", with_a_rival)
    assert retry("silent-1") == {"silent-1": 4}
    assert meanwhile == retry("silent-2") == {"silent-2": 4}
    assert tries == ["silent-1", "silent-1"]

    time.advance(30)
    monkeypatch.setattr(outgoing, "post", lambda *_: 200)
    assert retry("silent-1") == retry("silent-2") == {}


def test_retries_go_on_for_hours_within_the_templates_limits():
    resources = template()["Resources"]
    retries = resources["WebhookRetryQueue"]["Properties"]["RedrivePolicy"]["maxReceiveCount"]
    assert sum(map(sending.pause_after, range(1, retries))) // 3600 == 16
    assert sending.pause_after(retries) < 12 * 3600
    assert resources["WebhookSender"]["Properties"]["Timeout"] >= 2 * sending.RETRY_SECONDS


def test_the_log_has_no_address_or_signature(tries, diverted, monkeypatch):
    log = io.StringIO()
    monkeypatch.setattr(logger.registered_handler, "stream", log)
    send("broken", "private", "silent")
    assert log.getvalue().count('"delivery_id"') == 3
    assert not any(secret in log.getvalue() for secret in ("hunter2", ".test", "key=", "sha256"))
