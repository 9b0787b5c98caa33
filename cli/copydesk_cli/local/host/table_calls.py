"""A short way to DynamoDB, for a call of a kind that its caller has just been allowed to make.

MiniStack spends longer on finding the service and checking the signature and the rights than on reading an item.
Any other call, and so every refused one, takes its long way.
"""

import time
from collections.abc import Hashable
from typing import Any

from ministack import app as ministack
from ministack.core import iam_actions, responses
from ministack.services import dynamodb

from copydesk_cli.local.host.front import Message, Receive, Send, chunks_of, headers_of

# How long a right outlasts a change of the policy. On AWS, too, such a change takes some seconds.
REMEMBER_SECONDS = 5

_OPERATIONS = {
    f"DynamoDB_20120810.{name}".encode()
    for name in ("GetItem", "BatchGetItem", "Query", "UpdateItem", "TransactWriteItems")
}

# For each kind of call: until when it is allowed, and the caller's account and region.
_allowed: dict[Hashable, tuple[float, str, str]] = {}


def is_one(scope: Message) -> bool:
    return any(name == b"x-amz-target" and value in _OPERATIONS for name, value in scope["headers"])


async def serve(scope: Message, receive: Receive, send: Send) -> None:
    try:
        body = b"".join([chunk async for chunk in chunks_of(receive)])
    except ConnectionAbortedError:
        return
    headers = headers_of(scope)
    kind = _kind_of(headers, body)
    until, account, region = _allowed.get(kind, (0, "", ""))
    if until < time.monotonic():
        await _long_way(kind, scope, body, send)
        return
    with responses.request_scope(account, region):
        status, answer_headers, answer = await dynamodb.handle_request("POST", "/", headers, body, {})
    await ministack._send_response(send, status, answer_headers, answer)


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


async def _long_way(kind: Hashable, scope: Message, body: bytes, send: Send) -> None:
    async def receive_again() -> Message:
        return {"type": "http.request", "body": body}

    async def remember_and_send(message: Any) -> None:
        if message.get("status") == 200:
            now = time.monotonic()
            for old in [one for one, (until, *_) in _allowed.items() if until < now]:
                del _allowed[old]
            _allowed[kind] = (now + REMEMBER_SECONDS, responses.get_account_id(), responses.get_region())
        await send(message)

    await ministack.app(scope, receive_again, remember_and_send)
