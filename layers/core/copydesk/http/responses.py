"""Responses, within what Lambda can return."""

import base64
import gzip
import re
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
_LEAST_GZIPPED_BYTES = 1400
_TEXT_TYPES = re.compile(r"text/|application/(json|xml)\b")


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
    """Gzips text for a client that accepts it, and refuses a body that Lambda would turn into a 502."""
    is_too_large = isinstance(response.body, bytes) and len(response.body) > limits.RESPONSE_BYTES
    if "Content-Encoding" not in response.headers and (is_too_large or _is_worth_gzipping(response)):
        varies = response.headers.get("Vary", [])
        response.headers["Vary"] = ", ".join([*([varies] if isinstance(varies, str) else varies), "Accept-Encoding"])
        if may_gzip:
            _gzip(response)
    if isinstance(response.body, bytes) and len(response.body) > limits.RESPONSE_BYTES:
        raise TooLarge(f"The response would be over {limits.RESPONSE_BYTES} bytes: accept gzip, or ask for less")
    return response


def _is_worth_gzipping(response: Reply) -> bool:
    """A range counts the stored bytes, so what offers ranges is left to its route."""
    return (
        len(response.body) >= _LEAST_GZIPPED_BYTES
        and response.status != HTTPStatus.PARTIAL_CONTENT
        and "Accept-Ranges" not in response.headers
        and "Accept-Encoding" not in response.headers.get("Vary", "")
        and _TEXT_TYPES.match(str(response.headers.get("Content-Type", ""))) is not None
    )


def _gzip(response: Reply) -> None:
    body = response.body.encode() if isinstance(response.body, str) else response.body
    # The fastest level gets most of the saving. Only a body that must fit gets a slower one.
    response.body = gzip.compress(body, 6 if len(body) > limits.RESPONSE_BYTES else 1, mtime=0)
    response.headers["Content-Encoding"] = "gzip"
    if isinstance(tag := response.headers.get("ETag"), str):
        # These are other bytes than the tag was made for.
        response.headers["ETag"] = f"W/{tag.removeprefix('W/')}"
