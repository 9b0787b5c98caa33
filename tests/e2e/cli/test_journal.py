"""What the emulator keeps when it is killed. `make bench ARGS=kills` does the same to a whole stack."""

import os
import signal
from contextlib import suppress

import pytest

from copydesk_cli.errors import CliError
from copydesk_cli.local.emulator import Emulator


def kill(emulator):
    os.killpg(emulator.pid, signal.SIGKILL)
    with suppress(CliError):
        emulator.stop()


def item(name):
    return {"pk": {"S": name}}


def names(emulator):
    return sorted(found["pk"]["S"] for found in emulator.client("dynamodb").scan(TableName="notes")["Items"])


def send(emulator, body):
    emulator.client("sqs").send_message(
        QueueUrl="work.fifo", MessageBody=body, MessageGroupId="lane", MessageDeduplicationId=body
    )


def write_and_kill(emulator):
    dynamodb, sqs, s3 = (emulator.client(service) for service in ("dynamodb", "sqs", "s3"))
    dynamodb.create_table(
        TableName="notes",
        BillingMode="PAY_PER_REQUEST",
        AttributeDefinitions=[{"AttributeName": "pk", "AttributeType": "S"}],
        KeySchema=[{"AttributeName": "pk", "KeyType": "HASH"}],
    )
    sqs.create_queue(QueueName="work.fifo", Attributes={"FifoQueue": "true"})
    s3.create_bucket(Bucket="files")
    for name in ("saved", "deleted"):
        dynamodb.put_item(TableName="notes", Item=item(name))
    send(emulator, "done")
    emulator.save()

    dynamodb.delete_item(TableName="notes", Key=item("deleted"))
    dynamodb.put_item(TableName="notes", Item=item("journaled ü"))
    s3.put_object(Bucket="files", Key="kept", Body=b"bytes")
    (done,) = sqs.receive_message(QueueUrl="work.fifo")["Messages"]
    sqs.delete_message(QueueUrl="work.fifo", ReceiptHandle=done["ReceiptHandle"])
    send(emulator, "running")
    send(emulator, "waiting")
    sqs.receive_message(QueueUrl="work.fifo")
    dynamodb.transact_write_items(TransactItems=[{"Put": {"TableName": "notes", "Item": item(n)}} for n in "ab"])
    kill(emulator)


def test_all_that_was_acknowledged_outlasts_kills_at_the_worst_moments(tmp_path):
    # What a first run leaves when it is killed during its deployment.
    (tmp_path / "s3/000000000000/files").mkdir(parents=True)
    (tmp_path / "s3/000000000000/files/stray").write_text("stray")
    with Emulator(tmp_path) as emulator:
        write_and_kill(emulator)
    assert [path.name for path in tmp_path.glob("unsaved-*/buckets/files/*")] == ["stray"]

    (journal,) = tmp_path.glob("journal-*.jsonl")
    lines = journal.read_bytes()
    # As if killed in the middle of the last transaction's line, and of a fold.
    journal.write_bytes(lines[:-20])
    (tmp_path / "state.partial").write_text('{"format": 2, "jour')
    with Emulator(tmp_path) as emulator:
        assert names(emulator) == ["journaled ü", "saved"]
        send(emulator, "waiting")
        kill(emulator)

    # As if killed at the end of a fold, before the old journal was removed.
    journal.write_bytes(lines)
    with Emulator(tmp_path) as emulator:
        messages = emulator.client("sqs").receive_message(QueueUrl="work.fifo", MaxNumberOfMessages=10)["Messages"]
        assert [message["Body"] for message in messages] == ["running", "waiting"]
        assert names(emulator) == ["journaled ü", "saved"]
        assert emulator.client("s3").get_object(Bucket="files", Key="kept")["Body"].read() == b"bytes"

    (journal,) = tmp_path.glob("journal-*.jsonl")
    journal.write_bytes(b"\0\0\0\n" + lines)
    with pytest.raises(CliError, match=r"jsonl is damaged in line 1"):
        Emulator(tmp_path).start()
