"""A local stack's data folder: what is where in it, and the lock that keeps it to one stack."""

import fcntl
import json
import os
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from copydesk_cli.errors import CliError

DEFAULT_FOLDER = Path(".copydesk")
# How long to wait for the emulator of a killed `serve`, which is still saving.
HANDOVER_SECONDS = 120
# The emulator's AWS account.
ACCOUNT = "000000000000"


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @property
    def connection_file(self) -> Path:
        return self.path / "connection.json"

    @property
    def sam_env_file(self) -> Path:
        return self.path / "sam-env.json"

    @property
    def token_file(self) -> Path:
        return self.path / "default-token"

    @property
    def log_file(self) -> Path:
        return self.path / "stack.log"

    @property
    def state_file(self) -> Path:
        return self.path / "state.json"

    @property
    def objects(self) -> Path:
        return self.path / "s3"

    @property
    def scratch(self) -> Path:
        """Removed at each start and stop, so it has a name that no folder of the user's has."""
        return self.path / "copydesk-scratch"

    def read_connection(self) -> dict[str, str] | None:
        """The running stack's connection file. One that a killed stack left behind doesn't count."""
        try:
            connection: dict[str, str] = json.loads(self.connection_file.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError) as error:
            raise CliError(f"Can't read {self.connection_file}: {error}") from error
        return connection if self._in_use() else None

    def claim(self) -> IO[str]:
        """Makes this process the folder's owner until it closes the returned file, or dies."""
        file = self._open("owner.lock")
        # A moment's patience, since `read_connection` holds the lock for an instant.
        if not _lock(file, fcntl.LOCK_EX, seconds=0.2):
            file.close()
            raise CliError(f"Another stack is running on {self.path}: stop it, or choose another folder with --data")
        return file

    def lock_state(self) -> IO[str]:
        """The lock that the emulator's process inherits. It outlasts a killed owner, until the state is saved."""
        file = self._open("state.lock")
        if not _lock(file, fcntl.LOCK_EX, seconds=HANDOVER_SECONDS):
            file.close()
            raise CliError(f"{self.path} is still in use by the emulator of an earlier run")
        return file

    def clear_unsaved_run(self) -> None:
        """Moves away the buckets of a first run that was killed before it saved, as they would stop a new deployment.

        They are kept, since an older release may have stored users' files in them.
        """
        buckets = self.objects / ACCOUNT
        if buckets.is_dir() and not self.state_file.exists() and not any(self.path.glob("journal-*.jsonl")):
            buckets.rename(Path(tempfile.mkdtemp(prefix="unsaved-", dir=self.path)) / "buckets")

    def _in_use(self) -> bool:
        try:
            with (self.path / "owner.lock").open() as file:
                return not _lock(file, fcntl.LOCK_SH, seconds=0)
        except FileNotFoundError:
            # A connection file that was copied or written by hand.
            return True

    def _open(self, name: str) -> IO[str]:
        try:
            with suppress(FileExistsError):
                self.path.mkdir(mode=0o700, parents=True)
                # It holds a token, and often lies in someone's repository.
                (self.path / ".gitignore").write_text("*\n")
            return (self.path / name).open("a")
        except OSError as error:
            raise CliError(f"Can't use {self.path} as the data folder: {error.strerror}") from error


def write_private(path: Path, text: str) -> None:
    """Writes a file that only its owner can read, and that no reader sees half written."""
    partial = path.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    with os.fdopen(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
    partial.replace(path)


def _lock(file: IO[str], mode: int, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, mode | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.05)
        else:
            return True
