"""A short way to DynamoDB, for a call of a kind that its caller has just been allowed to make.

MiniStack spends longer on finding the service and checking the signature and the rights than on reading an item.
Any other call, and so every refused one, takes its long way.
"""

import asyncio
import time
from collections.abc import Hashable
from http import HTTPStatus
from typing import Any, cast

from ministack import app as ministack
from ministack.core import iam_actions, responses
from ministack.services import dynamodb

# A status, headers and a body.
Answer = tuple[int, dict[str, str], bytes]

# How long a right outlasts a change of the policy. On AWS, too, such a change takes some seconds.
REMEMBER_SECONDS = 5

_OPERATIONS = {
    f"DynamoDB_20120810.{name}" for name in ("GetItem", "BatchGetItem", "Query", "UpdateItem", "TransactWriteItems")
}

# For each kind of call: until when it is allowed, and the caller's account and region.
_allowed: dict[Hashable, tuple[float, str, str]] = {}


def is_one(headers: dict[str, str]) -> bool:
    return headers.get("x-amz-target") in _OPERATIONS


async def answer(headers: dict[str, str], body: bytes) -> Answer:
    kind, now = _kind_of(headers, body), time.monotonic()
    until, account, region = _allowed.get(kind, (0, "", ""))
    if now < until:
        with responses.request_scope(account, region):
            return cast("Answer", await dynamodb.handle_request("POST", "/", headers, body, {}))
    # In a task of its own, since MiniStack keeps what it learns of the caller in context variables.
    result, account, region = await asyncio.create_task(_long_way(headers, body))
    if result[0] == HTTPStatus.OK:
        for old in [one for one, (until, *_) in _allowed.items() if until < now]:
            del _allowed[old]
        _allowed[kind] = (now + REMEMBER_SECONDS, account, region)
    return result


def _kind_of(headers: dict[str, str], body: bytes) -> Hashable:
    """All that MiniStack's check of the rights looks at."""
    action = f"dynamodb:{headers['x-amz-target'].partition('.')[2]}"
    return (
        headers.get("authorization", "").partition(",")[0],
        headers.get("x-amz-security-token"),
        action,
        *iam_actions.dynamodb_resource_arns(body, "", ""),
        *iam_actions.dynamodb_transaction_checks(action, body, "", ""),
        repr(iam_actions.dynamodb_service_context(body)),
    )


async def _long_way(headers: dict[str, str], body: bytes) -> tuple[Answer, str, str]:
    """The answer, and the caller's account and region."""
    sent: list[Any] = []

    async def receive() -> Any:
        return {"type": "http.request", "body": body}

    async def send(message: Any) -> None:
        sent.append(message)

    lines = [(name.encode(), value.encode()) for name, value in headers.items()]
    await ministack.app({"type": "http", "method": "POST", "path": "/", "headers": lines}, receive, send)
    start, content = sent
    answer_headers = {name.decode(): value.decode() for name, value in start["headers"]}
    return (start["status"], answer_headers, content["body"]), responses.get_account_id(), responses.get_region()
