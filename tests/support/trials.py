"""One run of a scenario on the emulator, in which the client, the queues and the stream retry as real ones do."""

import json
from collections import Counter
from contextlib import nullcontext
from types import SimpleNamespace

from copydesk.domain.instants import plus_seconds
from copydesk.storage import aws, failures
from support.faults import Crash
from support.in_process import CONSUMERS, World, invoke
from support.interception import intercepting
from support.search import followed_sort_keys

START = "2030-01-01T12:00:00.000Z"
# One fault a run, so the second try has to work.
_TRIES = 2
# The trigger takes up to 500, but a stream has several shards, each read four times a second.
_STREAM_BATCH = 25
# The index feed waits a second for its batch.
_INDEX_BATCH = 4 * _STREAM_BATCH
_QUEUES = ("drop_queue", "import_queue", "media_queue", "timer_queue")


class Trial:
    def __init__(self, emulator, lanes=2):
        self.now = START
        self.world = World(emulator.endpoint, lanes)
        # Takes each of the product's AWS calls, once it is set.
        self.on_call = None
        # What another client does at the same time, if the scenario has a race.
        self.rival = None
        # How often a client or a trigger had to try again.
        self.retries = 0
        # So little that a drop hands over after each segment.
        self.seconds_left = 30
        self.webhooks = {}
        self.invocations = Counter()
        self._unindexed = []
        self._streams = emulator.client("dynamodbstreams")
        stream = aws.dynamodb().describe_table(TableName=self.world.settings.table)["Table"]["LatestStreamArn"]
        (shard,) = self._streams.describe_stream(StreamArn=stream)["StreamDescription"]["Shards"]
        self._position = self._streams.get_shard_iterator(
            StreamArn=stream, ShardId=shard["ShardId"], ShardIteratorType="TRIM_HORIZON"
        )["ShardIterator"]

    def ask(self, request):
        """Makes a request until the answer is not the service's failure."""

        def is_answer(answer):
            assert answer.status_code < 500 or (answer.status_code, "retry-after" in answer.headers) == (503, True)
            return answer.status_code < 500

        self.invocations["gateway"] += 1
        return self._until(request, is_answer)

    def settle(self):
        """Runs every trigger until nothing is waiting."""
        while sum(map(self._drain, _QUEUES)) + self._follow_stream():
            pass
        for record in self.world.take("webhook_queue"):
            delivery = json.loads(record["body"])
            assert self.webhooks.setdefault(delivery["id"], json.loads(delivery["body"])) == json.loads(
                delivery["body"]
            )

    def index(self):
        """Brings the search index up to date. Apart from `settle`, so that other scenarios stay small."""
        self.settle()
        records, self._unindexed = self._unindexed, []
        for start in range(0, len(records), _INDEX_BATCH):
            self._trigger("index_feed", {"Records": records[start : start + _INDEX_BATCH]})
            self._run_indexer()
        self._run_indexer()

    def _run_indexer(self):
        while records := self.world.take("index_queue"):
            self._trigger("indexer", {"Records": records})

    def wait(self, seconds):
        """Lets time pass, up to a tick."""
        self.now = plus_seconds(self.now, seconds)
        self._trigger("scheduler", {"tick": True})
        self.settle()

    def deliver(self, record):
        """One message of the import queue, which the scenario has taken."""
        self._trigger("import_worker", {"Records": [record]})

    def _drain(self, queue):
        records = self.world.take(queue)
        # A FIFO queue keeps order only within a group, so the group that came last goes first.
        groups = list(dict.fromkeys(record["attributes"].get("MessageGroupId") for record in records))
        for record in sorted(records, key=lambda one: -groups.index(one["attributes"].get("MessageGroupId"))):
            self._trigger(CONSUMERS[queue], {"Records": [record]})
        return len(records)

    def _follow_stream(self):
        page = self._streams.get_records(ShardIterator=self._position)
        self._position = page["NextShardIterator"]
        records = [one for one in page["Records"] if one["dynamodb"]["Keys"]["sk"]["S"] in {"head", "job", "media"}]
        self._unindexed += [
            one for one in page["Records"] if one["dynamodb"]["Keys"]["sk"]["S"] in followed_sort_keys()
        ]
        for start in range(0, len(records), _STREAM_BATCH):
            self._trigger("notifier", {"Records": records[start : start + _STREAM_BATCH]})
        return len(page["Records"])

    def _trigger(self, function, event):
        self.invocations[function] += 1
        context = SimpleNamespace(get_remaining_time_in_millis=lambda: self.seconds_left * 1000)

        def run():
            try:
                return invoke(function, event, context)
            except Exception as error:
                if not failures.is_transient(error):
                    raise
                raise Crash from error

        self._until(run, lambda result: result in (None, {"batchItemFailures": []}))

    def _until(self, run, succeeded):
        for _ in range(_TRIES):
            try:
                with intercepting(self.on_call) if self.on_call else nullcontext():
                    result = run()
                if succeeded(result):
                    return result
            except Crash:
                pass
            self.retries += 1
        raise AssertionError("It failed again, with no fault in its way")
