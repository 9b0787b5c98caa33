"""The emulator's short way to the table gives the same answers, and no right that the long way refuses."""

import json

import boto3
import pytest
from botocore.exceptions import ClientError

from support.in_process import World

KEY = {"pk": {"S": "a"}, "sk": {"S": "b"}}


def client_that_may(emulator, name, action, table):
    iam = emulator.client("iam")
    iam.create_user(UserName=name)
    policy = {"Statement": [{"Effect": "Allow", "Action": action, "Resource": f"arn:aws:dynamodb:*:*:table/{table}"}]}
    iam.put_user_policy(UserName=name, PolicyName="only", PolicyDocument=json.dumps(policy))
    key = iam.create_access_key(UserName=name)["AccessKey"]
    session = boto3.Session(key["AccessKeyId"], key["SecretAccessKey"], region_name="us-east-1")
    return session.client("dynamodb", endpoint_url=emulator.endpoint)


def test_a_right_holds_for_one_caller_action_and_table(emulator):
    table, other = (World(emulator.endpoint).settings.table for _ in range(2))
    writer = client_that_may(emulator, "writer", "dynamodb:PutItem", table)
    reader = client_that_may(emulator, "reader", "dynamodb:GetItem", table)
    put, delete = {"Put": {"TableName": table, "Item": KEY}}, {"Delete": {"TableName": table, "Key": KEY}}
    for _ in range(2):
        writer.transact_write_items(TransactItems=[put])
        assert reader.get_item(TableName=table, Key=KEY)["Item"] == KEY

    for call in 2 * [
        lambda: writer.transact_write_items(TransactItems=[delete]),
        lambda: reader.transact_write_items(TransactItems=[put]),
        lambda: reader.get_item(TableName=other, Key=KEY),
    ]:
        with pytest.raises(ClientError, match="AccessDenied"):
            call()


def test_a_connection_goes_on_after_calls_to_the_table(emulator):
    """Those are read past the HTTP server, which must get any other request whole."""
    table = World(emulator.endpoint).settings.table
    dynamodb, item = emulator.client("dynamodb"), KEY | {"text": {"S": "é" * 150_000}}
    for _ in range(2):
        dynamodb.transact_write_items(TransactItems=[{"Put": {"TableName": table, "Item": item}}])
    dynamodb.put_item(TableName=table, Item=item | {"sk": {"S": "c"}})

    assert dynamodb.scan(TableName=table)["Items"] == [item, item | {"sk": {"S": "c"}}]
