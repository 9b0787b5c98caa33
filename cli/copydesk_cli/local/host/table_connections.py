"""Reads the functions' calls to the table straight from their connection.

The HTTP server spends about as long on such a small call as all the rest does. An SDK sends them all in one plain
form. At the first request in any other form, the server gets the connection and keeps it.
"""

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from http import HTTPStatus

from hypercorn.asyncio import run
from hypercorn.asyncio.tcp_server import MAX_RECV, TCPServer
from hypercorn.events import RawData

from copydesk_cli.local.host import table_calls
from copydesk_cli.local.host.table_calls import Answer

Answering = Callable[[dict[str, str], bytes], Awaitable[Answer]]

_PLAIN_HEAD = re.compile(rb"POST / HTTP/1\.1\r\n((?:[\w-]+: [ -~]*\r\n)+)\r\n")
_OTHER_FORMS = {"connection", "content-encoding", "expect", "transfer-encoding", "upgrade"}


def adjust(port: int, answer: Answering) -> None:
    class Connection(TCPServer):
        async def _read_data(self) -> None:
            if self.writer.get_extra_info("sockname")[1] == port:
                await self.idle_task.stop()
                with suppress(OSError, asyncio.IncompleteReadError):
                    if other := await _serve(self.reader, self.writer, answer):
                        await self.protocol.handle(RawData(other))
            await super()._read_data()

    run.TCPServer = Connection  # type: ignore[attr-defined]


async def _serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, answer: Answering) -> bytes:
    """Returns what has been read of the first request that it doesn't answer."""
    while head := _PLAIN_HEAD.match(data := await reader.read(MAX_RECV)):
        lines = (line.partition(": ") for line in head[1].decode().splitlines())
        headers = {name.lower(): value for name, _, value in lines}
        length, body = headers.get("content-length", ""), data[head.end() :]
        if not (table_calls.is_one(headers) and _OTHER_FORMS.isdisjoint(headers) and length.isdecimal()):
            break
        if len(body) > int(length):
            break
        writer.write(_encoded(await answer(headers, body + await reader.readexactly(int(length) - len(body)))))
        await writer.drain()
    return data


def _encoded(answer: Answer) -> bytes:
    status, headers, body = answer
    headers = {name.lower(): value for name, value in headers.items()} | {"content-length": str(len(body))}
    lines = [f"HTTP/1.1 {status} {HTTPStatus(status).phrase}", *map(": ".join, headers.items()), "", ""]
    return "\r\n".join(lines).encode("latin-1") + body
