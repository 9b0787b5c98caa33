"""`copydesk serve` as a process that can be killed."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any


class Served:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        command = [sys.executable, "-m", "copydesk_cli", "serve", "--port=0", f"--data={folder}"]
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)

    def wait_until_ready(self) -> Any:
        """Returns the connection file."""
        assert self._process.stdout is not None
        if not self._process.stdout.readline().startswith("Copydesk is ready"):
            raise RuntimeError("The stack did not start")
        return json.loads((self._folder / "connection.json").read_bytes())

    def kill(self) -> None:
        """SIGKILL to `serve`, its emulator and every function."""
        # Stopped first, so that it neither starts an emulator nor sees one die.
        self._process.send_signal(signal.SIGSTOP)
        for emulator in children(self._process.pid):
            with suppress(ProcessLookupError):
                os.killpg(emulator, signal.SIGKILL)
        self._process.kill()
        self._process.communicate()


def children(parent: int) -> dict[int, str]:
    """Their command lines, by process id."""
    listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,command="], text=True)
    processes = (line.split(maxsplit=2) for line in listing.splitlines())
    return {int(pid): command for pid, its_parent, command in processes if int(its_parent) == parent}
