"""Events and webhooks on the deployed template: its stream, queues and roles."""

import hashlib
import hmac
from concurrent.futures import ThreadPoolExecutor

import pytest

from copydesk.domain.notifications.events import EventType, Occurrence
from copydesk.storage.notifications.events import appending
from support.builders import entry
from support.in_process import invoke
from support.live import API
from support.receiver import Receiver
from support.waiting import wait_for


class Poller:
    def __init__(self, project):
        self._project = project
        self.events = []

    def has(self, count):
        query = {"id.gt": self.events[-1]["id"] if self.events else 0, "limit": 1000}
        self.events += self._project.http.get(f"{API}/publicationEvents", params=query).json()["results"]
        return len(self.events) >= count


def subscribe(project, **receivers):
    config = project.http.get(f"{API}/projectConfig").json()
    hooks = [
        {"handle": handle, "url": receiver.url, "secret": "sesame", "events": ["document.publish"]}
        for handle, receiver in receivers.items()
    ]
    config["settings"]["webhooks"] = {"active": True, "configurations": hooks}
    assert project.http.post(f"{API}/projectConfig", json={"channelConfig": config}).json()["ok"]


def stream_reader(stack, project):
    """Gives a function that returns the project's records that are new in the table's stream."""
    streams = stack.client("dynamodbstreams")
    arn = stack.client("dynamodb").describe_table(TableName=stack.table)["Table"]["LatestStreamArn"]
    (shard,) = streams.describe_stream(StreamArn=arn)["StreamDescription"]["Shards"]
    place = streams.get_shard_iterator(StreamArn=arn, ShardId=shard["ShardId"], ShardIteratorType="LATEST")

    def read():
        batch = streams.get_records(ShardIterator=place["ShardIterator"])
        place["ShardIterator"] = batch["NextShardIterator"]
        return [one for one in batch["Records"] if one["dynamodb"]["Keys"]["pk"]["S"].startswith(f"{project.name}#")]

    return read


def test_a_poller_sees_each_event_of_a_parallel_import_once_though_the_stream_comes_twice(stack, project):
    poller, read_stream, repeated = Poller(project), stream_reader(stack, project), []

    def all_came_twice():
        heads = [record for record in read_stream() if record["dynamodb"]["Keys"]["sk"]["S"] == "head"]
        # In a race with the stack's own notifier.
        invoke("notifier", {"Records": heads})
        repeated.extend(heads)
        return poller.has(1000) and len(repeated) == 1000

    batches = [[entry(f"{batch}-{n}", publish=True) for n in range(250)] for batch in range(4)]
    with stack.storage(), ThreadPoolExecutor(4) as pool:
        jobs = pool.map(project.start_import, batches)
        wait_for(all_came_twice, timeout=180)
    imported = [log["document_id"] for job in jobs for log in project.finished_job(job)["logs"]]
    # The stream is in order, so by this one's event the stack's notifier has been through all the others.
    imported.append(project.run_import([entry("last", publish=True)])["logs"][0]["document_id"])
    wait_for(lambda: poller.has(1001))
    assert [event["id"] for event in poller.events] == list(range(1, 1002))
    assert sorted(event["documentId"] for event in poller.events) == sorted(imported)


def test_racing_shards_that_each_repeat_their_batches(stack, project):
    def follow(shard):
        for start in range(0, 40, 10):
            # A batch that comes again starts where it did, and may have grown.
            for size in (6, 10):
                numbers = range(shard * 100 + start, shard * 100 + start + size)
                appending.append(project.name, (Occurrence(str(n), n, "a", "a", EventType.PUBLISH, n) for n in numbers))

    poller = Poller(project)
    with stack.storage(), ThreadPoolExecutor(4) as pool:
        shards = [pool.submit(follow, shard) for shard in (1, 2, 3, 3)]
        wait_for(lambda: poller.has(120) or any(shard.done() and shard.exception() for shard in shards))
        for shard in shards:
            shard.result()
    assert not poller.has(121)
    assert [event["id"] for event in poller.events] == list(range(1, 121))
    for shard in (1, 2, 3):
        of_shard = [event["documentId"] for event in poller.events if event["documentId"] // 100 == shard]
        assert of_shard == list(range(shard * 100, shard * 100 + 40))


def test_the_import_webhook_is_retried_with_the_same_id(project, receiver):
    receiver.statuses += [500]
    job = project.start_import([entry()], webhook=receiver.url, context={"run": 7})
    receiver.wait(1)
    assert project.http.get(f"{API}/import/documents/status", params={"id": job}).json()["finished"]
    first, *retries = receiver.wait(2)
    assert (first.json["id"], first.json["state"], first.json["context"]) == (job, "success", {"run": 7})
    assert {(one.body, one.headers["X-Copydesk-Delivery-Id"]) for one in retries} == {
        (first.body, first.json["deliveryId"])
    }


@pytest.fixture(scope="session")
def stuck():
    """Keeps its port for the whole run, as retries go on after the test."""
    with Receiver(delay=120) as running:
        yield running


def test_signed_webhooks_pass_a_receiver_that_does_not_answer(project, receiver, stuck):
    subscribe(project, stuck=stuck, prompt=receiver)
    logs = project.run_import([entry(str(number), publish=True) for number in range(8)])["logs"]
    deliveries = receiver.wait(8)
    stuck.wait(1)
    stuck.delay = 0
    assert sorted(one.json["documentId"] for one in deliveries) == sorted(log["document_id"] for log in logs)
    for one in deliveries:
        assert (
            one.headers["x-livingdocs-signature"]
            == f"sha256={hmac.new(b'sesame', one.body, hashlib.sha256).hexdigest()}"
        )
