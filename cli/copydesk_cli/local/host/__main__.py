"""Serves MiniStack and the front on sockets inherited from `Emulator`.

Standard input is the lifeline. A line on it says that the deployment is done and names the API's stage; its end,
which comes however the parent dies, stops this process.
"""

import argparse
import asyncio
import logging
import os
import resource
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from hypercorn.asyncio import serve
from hypercorn.config import Config
from ministack import app as ministack

from copydesk_cli.local.host import (
    SAVE_PATH,
    gateway,
    objects,
    queues,
    rights,
    shared_code,
    shortcuts,
    snapshot,
    streams,
    table_calls,
    table_connections,
    workers,
)
from copydesk_cli.local.host.front import Front
from copydesk_cli.local.host.journal import Journal
from copydesk_cli.local.host.triggers import Triggers

DRAIN_SECONDS = 5

logger = logging.getLogger("copydesk.host")


class Host:
    def __init__(self, aws_fd: int, front_fd: int | None, state_file: Path | None) -> None:
        self._fds = [fd for fd in (aws_fd, front_fd) if fd is not None]
        with socket.socket(fileno=os.dup(aws_fd)) as listener:
            self._aws_port = listener.getsockname()[1]
        self._front = Front()
        self._triggers = Triggers(self._commit)
        self._journal = Journal(state_file) if state_file else None
        objects.adjust(self._journal.sync_soon if self._journal else lambda _: None)
        table_connections.adjust(self._aws_port, self._call_table)
        self._stopping = asyncio.Event()

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        loop.set_default_executor(ThreadPoolExecutor(max_workers=64))
        ministack._MAIN_LOOP = loop
        for number in (signal.SIGINT, signal.SIGTERM):
            loop.add_signal_handler(number, self._stopping.set)
        queues.adjust(loop)
        threading.Thread(target=self._follow_parent, args=(loop,), daemon=True).start()

        config = Config()
        config.bind = [f"fd://{fd}" for fd in self._fds]
        config.backlog = 1024
        config.keep_alive_timeout = 600
        config.keep_alive_max_requests = sys.maxsize
        config.include_date_header = config.include_server_header = False
        config.loglevel = "WARNING"
        # The server outlives the drain, since running functions need it, and ends with the process.
        tasks = [asyncio.create_task(serve(self._dispatch, config, shutdown_trigger=asyncio.Event().wait))]
        if self._journal:
            tasks.append(asyncio.create_task(self._journal.maintain()))
        for task in tasks:
            task.add_done_callback(lambda _: self._stopping.set())
        await self._stopping.wait()
        await self._drain()
        workers.end_all()
        # A deployment that failed or was interrupted is not saved: the last run's state stands.
        if self._journal and self._triggers.started:
            await self._journal.fold()
        for task in tasks:
            if task.done():
                task.result()

    def _commit(self) -> None:
        if self._journal:
            self._journal.commit()

    async def _call_table(self, headers: dict[str, str], body: bytes) -> table_calls.Answer:
        answer = await table_calls.answer(headers, body)
        self._commit()
        return answer

    async def _dispatch(self, scope: Any, receive: Any, send: Any) -> None:
        async def commit_and_send(message: Any) -> None:
            if message["type"] == "http.response.start":
                self._commit()
            await send(message)

        # MiniStack's lifespan is left out: it runs scripts from /etc, and removes other emulators' Docker containers.
        if scope["type"] != "http":
            return
        if scope["server"][1] != self._aws_port:
            await self._front(scope, receive, send)
        elif (scope["method"], scope["path"]) == ("POST", SAVE_PATH):
            await self._save(send)
        else:
            await ministack.app(scope, receive, commit_and_send)

    async def _save(self, send: Any) -> None:
        if self._journal:
            await self._journal.fold()
        await send({"type": "http.response.start", "status": 204, "headers": []})
        await send({"type": "http.response.body"})

    def _follow_parent(self, loop: asyncio.AbstractEventLoop) -> None:
        for line in sys.stdin:
            loop.call_soon_threadsafe(self._triggers.start)
            if stage := line.split():
                loop.call_soon_threadsafe(self._front.open, *stage)
        loop.call_soon_threadsafe(self._stopping.set)

    async def _drain(self) -> None:
        """Lets running functions finish. What one of them leaves undone is delivered again after a restart."""
        self._front.close()
        self._triggers.stop()
        with suppress(TimeoutError):
            async with asyncio.timeout(DRAIN_SECONDS):
                while self._triggers.busy or self._front.busy:
                    await asyncio.sleep(0.02)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--aws-fd", type=int, required=True)
    parser.add_argument("--front-fd", type=int)
    parser.add_argument("--state-file", type=Path)
    parser.add_argument("--runtime")
    options = parser.parse_args()

    # Each warm function holds three pipes and its connections; macOS allows 256 descriptors by default.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 4096), hard))
    gateway.adjust()
    rights.adjust()
    workers.adjust(options.runtime)
    snapshot.adjust()
    streams.adjust()
    shortcuts.adjust()
    shared_code.adjust()

    status = 0
    try:
        asyncio.new_event_loop().run_until_complete(Host(options.aws_fd, options.front_fd, options.state_file).run())
    except Exception:
        logger.exception("The emulator failed")
        status = 1
    # MiniStack's threads never end by themselves.
    os._exit(status)


if __name__ == "__main__":
    main()
