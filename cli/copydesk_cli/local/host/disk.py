"""Writing the data folder's files."""

import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

logger = logging.getLogger("copydesk.disk")


def create(path: Path) -> BinaryIO:
    """A new file that only its owner can read."""
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb")


def sync(path: Path) -> None:
    """Makes a file or a folder outlast a power cut, unless it has been removed meanwhile."""
    with suppress(FileNotFoundError, NotADirectoryError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def give_up(path: Path, error: OSError) -> NoReturn:
    """Ends the process before it acknowledges a write that it could not keep. The next start recovers the rest."""
    logger.error("Can't write %s: %s", path, error.strerror)
    os._exit(1)
