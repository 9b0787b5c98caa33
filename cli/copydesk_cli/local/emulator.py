"""MiniStack in a child process, with IAM enforced and nothing deployed."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import httpx

from copydesk_cli.errors import CliError
from copydesk_cli.local import aws, ports
from copydesk_cli.local.folder import DataFolder
from copydesk_cli.local.host import SAVE_PATH

# All that the emulator and the functions see of the user's environment.
INHERITED = ("PATH", "HOME", "LANG", "LC_ALL", "SSL_CERT_FILE", "SSL_CERT_DIR", "LD_LIBRARY_PATH")


class Emulator:
    """Use it as a context manager, or call `start` and `stop`.

    Without `data` it works in a temporary folder and saves nothing. `runtime` is the Python that functions run on,
    by default this one. `front` is a socket on which it serves the API that `open` names.
    """

    def __init__(
        self,
        data: Path | None = None,
        *,
        port: int = 0,
        runtime: Path | None = None,
        front: socket.socket | None = None,
    ) -> None:
        self._data = data
        self._port = port
        self._runtime = runtime
        self._front = front
        self._held = ExitStack()
        self._clients: dict[str, Any] = {}
        self.endpoint: str
        self.folder: DataFolder
        self._process: subprocess.Popen[bytes]

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def pid(self) -> int:
        return self._process.pid

    def start(self) -> Self:
        self.launch()
        try:
            self.wait_until_ready()
            self.save()
            self.open()
        except BaseException:
            self.stop()
            raise
        return self

    def launch(self) -> None:
        """Starts the process without waiting for it. Triggers and the front stay shut until `open`."""
        with ExitStack() as held:
            path = self._data or Path(held.enter_context(tempfile.TemporaryDirectory(prefix="copydesk-")))
            self.folder = DataFolder(path)
            held.enter_context(self.folder.claim())
            with ports.listen(self._port) as listener, self.folder.lock_state() as lock:
                self.folder.clear_unsaved_run()
                self.endpoint = ports.url_of(listener)
                self._process = self._spawn(listener, lock.fileno())
            held.callback(self._end_process)
            self._clients = {}
            self._held = held.pop_all()

    def wait_until_ready(self) -> None:
        # The socket is listening already, so this waits for the server, and fails if the process ends.
        try:
            httpx.get(f"{self.endpoint}/_ministack/health", trust_env=False, verify=False, timeout=None)
        except httpx.TransportError as error:
            self._process.wait()
            raise CliError(f"The emulator did not start: {self._last_words()}") from error

    def save(self) -> None:
        """Writes a snapshot. The journal keeps items and messages, but only a snapshot keeps new tables and queues."""
        try:
            httpx.post(self.endpoint + SAVE_PATH, trust_env=False, verify=False, timeout=None).raise_for_status()
        except httpx.HTTPError as error:
            raise CliError(f"The emulator could not save its state: {self._last_words()}") from error

    def open(self, api_id: str = "", stage: str = "") -> None:
        """Starts the triggers, and lets the front serve that stage."""
        assert self._process.stdin is not None
        self._process.stdin.write(f"{api_id} {stage}\n".encode())

    def wait(self) -> None:
        """Blocks for as long as the process runs."""
        self._process.wait()

    def stop(self) -> None:
        """Saves the state and ends every process. Raises if the state could not be saved."""
        self._held.close()

    def client(self, service: str) -> Any:
        """A boto3 client with every right."""
        if service not in self._clients:
            self._clients[service] = aws.client(service, self.endpoint)
        return self._clients[service]

    def _spawn(self, listener: socket.socket, lock_fd: int) -> "subprocess.Popen[bytes]":
        root = self.folder.path.resolve()
        shutil.rmtree(self.folder.scratch, ignore_errors=True)
        self.folder.scratch.mkdir()
        # -P keeps the user's working folder off the module path.
        command = [sys.executable, "-P", "-m", "copydesk_cli.local.host", f"--aws-fd={listener.fileno()}"]
        inherited = [listener.fileno(), lock_fd]
        if self._front:
            command.append(f"--front-fd={self._front.fileno()}")
            inherited.append(self._front.fileno())
        if self._data:
            command.append(f"--state-file={self.folder.state_file.resolve()}")
        if self._runtime:
            command.append(f"--runtime={self._runtime}")
        with self.folder.log_file.open("wb") as log:
            # A session of its own: Ctrl-C must not reach functions that are still finishing their work.
            return subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=self._environment(root, listener.getsockname()[1]),
                pass_fds=inherited,
                start_new_session=True,
            )

    def _environment(self, root: Path, port: int) -> dict[str, str]:
        names = INHERITED if self._runtime else (*INHERITED, "PYTHONPATH")
        return {
            **{name: os.environ[name] for name in names if name in os.environ},
            **aws.ISOLATED_ENVIRONMENT,
            "AWS_ENDPOINT_URL": self.endpoint,
            "AUTH": "true",
            "GATEWAY_PORT": str(port),
            "MINISTACK_HOST": "127.0.0.1",
            "LAMBDA_ACCOUNT_CONCURRENCY": "0",
            "LOG_LEVEL": "WARNING",
            "DOCKER_HOST": f"unix://{root}/no-docker",
            "STATE_DIR": str(root),
            "S3_PERSIST": "1",
            "S3_DATA_DIR": str(self.folder.objects.resolve()),
            "TMPDIR": str(self.folder.scratch.resolve()),
            "PYTHONUTF8": "1",
        }

    def _end_process(self) -> None:
        assert self._process.stdin is not None
        self._process.stdin.close()
        status = self._process.wait()
        # The functions' processes, if the emulator was killed before it could end them.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        shutil.rmtree(self.folder.scratch, ignore_errors=True)
        if status != 0:
            cause = f"it was ended by signal {-status}" if status < 0 else self._last_words()
            raise CliError(f"The emulator stopped unexpectedly: {cause}")

    def _last_words(self) -> str:
        lines = self.folder.log_file.read_text(encoding="utf-8", errors="replace").strip().splitlines()
        return lines[-1] if lines else "it gave no reason"
