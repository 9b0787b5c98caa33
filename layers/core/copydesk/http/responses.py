"""Responses, within what Lambda can return."""

import base64
import gzip
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any, TypeAlias

from copydesk.domain import limits
from copydesk.domain.errors import TooLarge
from copydesk.domain.json_values import Json, dump_json

Headers: TypeAlias = Mapping[str, str | list[str]]

# Lambda escapes a text body once more, which can triple it. Base64 grows by a third, whatever it holds.
_MOST_TEXT_BYTES = limits.RESPONSE_BYTES // 4


@dataclass
class Reply:
    status: int
    body: str | bytes
    headers: dict[str, str | list[str]]

    def for_gateway(self) -> dict[str, Any]:
        headers = {name: [value] if isinstance(value, str) else value for name, value in self.headers.items()}
        return {
            "statusCode": self.status,
            "body": base64.b64encode(self.body).decode() if isinstance(self.body, bytes) else self.body,
            "isBase64Encoded": isinstance(self.body, bytes),
            "multiValueHeaders": headers,
        }


def json_reply(value: Json, status: int = HTTPStatus.OK, headers: Headers | None = None) -> Reply:
    body = dump_json(value)
    return reply(body.decode() if len(body) <= _MOST_TEXT_BYTES else body, "application/json", status, headers)


def empty_reply(status: int = HTTPStatus.NO_CONTENT, headers: Headers | None = None) -> Reply:
    return reply("", None, status, headers)


def reply(
    body: str | bytes, content_type: str | None, status: int = HTTPStatus.OK, headers: Headers | None = None
) -> Reply:
    typed = {"Content-Type": content_type} if content_type else {}
    return Reply(int(status), body, {"X-Content-Type-Options": "nosniff", **typed, **(headers or {})})


def fit(response: Reply, *, may_gzip: bool) -> Reply:
    """The last resort for a body that Lambda would turn into a 502."""
    if isinstance(response.body, bytes) and len(response.body) > limits.RESPONSE_BYTES:
        if may_gzip and "Content-Encoding" not in response.headers:
            response.body = gzip.compress(response.body, 6)
            response.headers["Content-Encoding"] = "gzip"
        if len(response.body) > limits.RESPONSE_BYTES:
            raise TooLarge(f"The response would be over {limits.RESPONSE_BYTES} bytes: accept gzip, or ask for less")
    return response
