"""The API at a plain URL, with paths left encoded and Lambda's limit on requests.

It calls MiniStack's gateway within the process, so it costs no second HTTP exchange.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from email.utils import formatdate
from typing import Any
from urllib.parse import parse_qs

from ministack.services import apigateway_v1

from copydesk_cli.local.host.gateway import MAX_PAYLOAD, error_body

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

# Each running function is a process. Further callers wait their turn.
CONCURRENCY = 16
# About what the gateway puts into an event besides the request itself.
EVENT_OVERHEAD = 1024
# The emulator leaves out the template's gateway responses, which answer any other method on AWS.
ROUTED_METHODS = {"GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"}
TOO_LARGE = "The request is too large: keep its body under 4.4 MiB. A larger file goes through /task/uploads"
JSON = {"Content-Type": "application/json"}


class Front:
    def __init__(self) -> None:
        self._stage = ("", "")
        self._opened = asyncio.Event()
        self._closed = False
        self._slots = asyncio.Semaphore(CONCURRENCY)
        self._running = 0

    @property
    def busy(self) -> bool:
        return self._running > 0

    def open(self, api_id: str, stage: str) -> None:
        self._stage = (api_id, stage)
        self._opened.set()

    def close(self) -> None:
        self._closed = True

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        headers = _headers(scope)
        chunks = _chunks(receive)
        try:
            body = await _read_body(chunks, headers, _body_limit(scope))
            if body is None:
                await _answer(send, 413, JSON, error_body(413, TOO_LARGE).encode())
                # A client reads the answer only once it has sent everything.
                async for _ in chunks:
                    pass
            elif scope["method"] not in ROUTED_METHODS:
                await _answer(send, 405, JSON, error_body(405, "This route does not take that method").encode())
            else:
                await self._forward(scope, headers, body, send)
        except ConnectionAbortedError:
            return
        await send({"type": "http.response.body"})

    async def _forward(self, scope: Message, headers: dict[str, str], body: bytes, send: Send) -> None:
        await self._opened.wait()
        path = scope["raw_path"].decode("latin-1")
        query = parse_qs(scope["query_string"].decode(errors="replace"), keep_blank_values=True)
        async with self._slots:
            if self._closed:
                stopping = error_body(503, "The local stack is stopping").encode()
                await _answer(send, 503, JSON | {"Retry-After": "2"}, stopping)
                return
            self._running += 1
            try:
                response = await apigateway_v1.handle_execute(*self._stage, scope["method"], path, headers, body, query)
            finally:
                self._running -= 1
        await _answer(send, *response, to_head=scope["method"] == "HEAD")


def _headers(scope: Message) -> dict[str, str]:
    headers: dict[str, str] = {}
    for raw_name, raw_value in scope["headers"]:
        name, value = raw_name.decode("latin-1"), raw_value.decode("latin-1")
        headers[name] = f"{headers[name]}, {value}" if name in headers else value
    return headers


def _body_limit(scope: Message) -> int:
    """An event holds the body as base64, the path three times, and the query and the headers twice."""
    header_bytes = sum(len(name) + len(value) + 8 for name, value in scope["headers"])
    taken = EVENT_OVERHEAD + 3 * len(scope["raw_path"]) + 2 * (len(scope["query_string"]) + header_bytes)
    return (MAX_PAYLOAD - taken) // 4 * 3


async def _chunks(receive: Receive) -> AsyncIterator[bytes]:
    while True:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionAbortedError
        yield message.get("body", b"")
        if not message.get("more_body"):
            return


async def _read_body(chunks: AsyncIterator[bytes], headers: dict[str, str], limit: int) -> bytes | None:
    """The whole body, or None as soon as it is known to be over the limit."""
    if int(headers.get("content-length", 0)) > limit:
        return None
    body = bytearray()
    async for chunk in chunks:
        body += chunk
        if len(body) > limit:
            return None
    return bytes(body)


async def _answer(
    send: Send, status: int, headers: Mapping[str, Any], body: bytes | None, *, to_head: bool = False
) -> None:
    """The answer to a HEAD has no body, and keeps the length that the function gave."""
    body = b"" if to_head else body or b""
    lines = [
        (name.encode(), str(value).encode())
        for name, values in headers.items()
        if to_head or name.lower() != "content-length"
        for value in (values if isinstance(values, list) else [values])
    ]
    lines.append((b"Date", formatdate(usegmt=True).encode()))
    if status not in (204, 304) and not to_head:
        lines.append((b"Content-Length", b"%d" % len(body)))
    await send({"type": "http.response.start", "status": status, "headers": lines})
    await send({"type": "http.response.body", "body": body, "more_body": True})
