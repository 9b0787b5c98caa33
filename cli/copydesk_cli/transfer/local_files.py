"""The files that a transfer reads and writes on this machine."""

import gzip
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from copydesk.domain.json_values import Json
from copydesk.domain.quick_json import quick_json
from copydesk.entry_files.streams import Opener
from copydesk_cli.errors import CliError


@contextmanager
def _naming(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CliError(f"Can't {action} {path}: {error.strerror or error}") from error


@contextmanager
def rereadable(path: Path) -> Iterator[Path]:
    """Readers go through a file more than once, so a pipe is first copied to a temporary file."""
    with ExitStack() as cleanup:
        if path.is_file() or path.is_dir():
            yield path
            return
        with _naming("read", path), path.open("rb") as pipe:
            copy = cleanup.enter_context(tempfile.NamedTemporaryFile())
            shutil.copyfileobj(pipe, copy)
            copy.flush()
        yield Path(copy.name)


def opener(path: Path) -> Opener:
    def open_at(offset: int) -> BinaryIO:
        with _naming("read", path):
            file = path.open("rb")
            file.seek(offset)
            return file

    return open_at


@contextmanager
def json_lines(path: Path) -> Iterator[Callable[[Json], None]]:
    """Gives a function that writes a line, gzipped if the name ends in .gz."""
    with _naming("write", path), _whole_or_not_at_all(path) as file, ExitStack() as packing:
        write = file.write
        if path.suffix.lower() == ".gz":
            write = packing.enter_context(gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)).write

        def write_line(value: Json) -> None:
            write(quick_json(value) + b"\n")

        yield write_line


def is_stream(path: Path) -> bool:
    """A pipe, a device, or a name such as /dev/stdout, even if that leads to a file."""
    return path.exists() and (not path.is_file() or path.absolute().parent in {Path("/dev"), Path("/dev/fd")})


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[BinaryIO]:
    if is_stream(path):
        # It must not be replaced, nor emptied if the shell appends to it.
        with path.open("ab") as stream:
            yield stream
        return
    target = path.resolve()
    partial = target.with_name(f".copydesk-{secrets.token_hex(6)}.partial")
    try:
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
