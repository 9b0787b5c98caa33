"""`copydesk upload`."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

import httpx

from copydesk.domain.byte_marks import GZIP_MAGIC
from copydesk.domain.files import filenames
from copydesk.domain.files.limits import DIRECT_BYTES, UPLOAD_BYTES
from copydesk.domain.imports.drop_keys import external_id_of, is_litter
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.parallel import map_in_order
from copydesk_cli.api import TIMEOUT, Api, Refused, Unreachable, is_loopback
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import file_types, retries
from copydesk_cli.transfer.progress import progress_bar

_FATAL_STATUSES = {HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN}


@dataclass(frozen=True)
class FoundFile:
    path: Path
    # Below the folder that was named.
    name: str


@dataclass(frozen=True)
class _Upload:
    file: FoundFile
    external_id: str
    is_unpacked: bool

    @property
    def key(self) -> str:
        """The same for two files that would go to one document."""
        return filenames.composed(self.external_id)


def upload(
    api: Api,
    path: Path,
    type_name: str,
    system: str | None = None,
    *,
    keep_extension: bool = False,
    keep_gzip: bool = False,
) -> JsonObject:
    """Returns the report that --json prints."""
    files, left_out = find_files(path)
    file_types.named(retries.get(api, "/rest/types"), type_name)
    uploads = [_plan(file, keep_extension=keep_extension, keep_gzip=keep_gzip) for file in files]
    first_with_id = {one.key: one for one in reversed(uploads)}

    def send(one: _Upload) -> JsonObject:
        return _obstacle(one, first_with_id[one.key]) or _send(api, one, type_name, system)

    counts = Counter[str]()
    failures, unpacked = [], []
    with progress_bar("Uploading", len(files)) as show_progress:
        for one, result in zip(uploads, map_in_order(send, uploads), strict=True):
            name = one.file.name.encode(errors="backslashreplace").decode()
            if "reason" in result:
                failures.append({"file": name, **result})
            elif one.is_unpacked:
                unpacked.append({"file": name, "filename": filenames.unpacked(one.file.path.name)})
            counts["failed" if "reason" in result else "created" if result["newVersion"] else "unchanged"] += 1
            show_progress(counts.total())
    overview = {"total": len(files), "details": {state: counts[state] for state in ("created", "unchanged", "failed")}}
    return {"overview": overview, "failures": failures, "leftOut": left_out, "unpacked": unpacked}


def find_files(path: Path) -> tuple[list[FoundFile], list[str]]:
    """The files, and the names of what is hidden or is a link to a folder."""
    files, left_out = [], []

    def visit(folder: Path) -> None:
        for child in sorted(folder.iterdir()):
            name = child.relative_to(path).as_posix()
            if child.name.startswith(".") or is_litter(child.name) or (child.is_symlink() and child.is_dir()):
                left_out.append(name.encode(errors="backslashreplace").decode())
            elif child.is_dir():
                visit(child)
            else:
                files.append(FoundFile(child, name))

    try:
        if path.is_file():
            return [FoundFile(path, path.name)], []
        visit(path)
    except OSError as error:
        raise CliError(f"Can't read {error.filename}: {error.strerror}") from error
    return files, left_out


def _plan(file: FoundFile, *, keep_extension: bool, keep_gzip: bool) -> _Upload:
    """Only a `.gz` is unpacked. Many formats are gzip inside, and their programs expect them so."""
    is_unpacked = not keep_gzip and file.path.suffix.lower() == ".gz" and _is_gzip(file.path)
    external_id = file.name if keep_extension and not is_unpacked else external_id_of(file.name)
    return _Upload(file, external_id, is_unpacked)


def _is_gzip(path: Path) -> bool:
    # What can't be read fails when it is sent.
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
    return False


def _obstacle(one: _Upload, first_with_id: _Upload) -> JsonObject | None:
    file = one.file
    if one != first_with_id:
        advice = "rename one of them"
        if len({_plan(each.file, keep_extension=True, keep_gzip=False).key for each in (one, first_with_id)}) > 1:
            advice += ", or use --keep-extension, which makes the extension part of every file's id"
        clash = f'"{one.external_id}" is also the id of {first_with_id.file.name}'
        return {"reason": f"{clash}, so the two would become versions of one file: {advice}"}
    if file.name.encode(errors="ignore") != os.fsencode(file.name):
        return {"reason": "The name is not UTF-8: rename the file"}
    return None if file.path.is_file() else {"reason": "Not a regular file"}


def _send(api: Api, one: _Upload, type_name: str, system: str | None) -> JsonObject:
    """The import route's answer, or the reason why this one file failed."""
    file = one.file
    route = f"/task/import/documents/{_segment(one.external_id)}/{_segment(type_name)}"
    params = {"allowNewDocument": "true", "asLatestVersion": "true", "filename": file.path.name}
    params |= {"normalizeId": "true", "keepGzip": str(not one.is_unpacked).lower()}
    params |= without_nulls({"systemName": system})
    headers = {"Content-Type": "application/octet-stream"}
    try:
        size, content = file.path.stat().st_size, b""
        if size > UPLOAD_BYTES:
            return {"reason": f"Larger than {UPLOAD_BYTES} bytes: copy it into the drop bucket instead"}
        if size > DIRECT_BYTES:
            params["uploadId"], headers = retries.retrying(lambda: stage(api, file.path)), {}
        else:
            content = file.path.read_bytes()
        return dict(retries.retrying(lambda: api.json("POST", route, params=params, content=content, headers=headers)))
    except OSError as error:
        return {"reason": f"Can't be read: {error.strerror}"}
    except Refused as error:
        if fails_every_file(error):
            raise
        return {"reason": str(error)}


def fails_every_file(error: Refused) -> bool:
    """Whether no other file would fare better."""
    return retries.is_passing(error) or error.response.status_code in _FATAL_STATUSES


def stage(api: Api, path: Path) -> str:
    """Streams a large file to S3, without the API's token, and returns the upload's id."""
    staged = api.json("POST", "/task/uploads")
    try:
        with path.open("rb") as content:
            answer = httpx.put(
                staged["url"], content=content, timeout=TIMEOUT, trust_env=not is_loopback(staged["url"])
            )
    except httpx.RequestError as error:
        # The address is a secret, so it stays out of the message.
        raise Unreachable(f"Can't reach S3: {type(error).__name__}") from error
    if not answer.is_success:
        raise Refused(answer)
    return str(staged["uploadId"])


def _segment(text: str) -> str:
    return quote(text, safe="")
