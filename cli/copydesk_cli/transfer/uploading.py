"""`copydesk upload`."""

import os
from collections import Counter
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

import httpx

from copydesk.domain.files.limits import DIRECT_BYTES, UPLOAD_BYTES
from copydesk.domain.imports.drop_keys import external_id_of, is_litter
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.parallel import map_in_order
from copydesk_cli.api import TIMEOUT, Api, Refused, Unreachable, is_loopback
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import retries
from copydesk_cli.transfer.progress import progress_bar

_FATAL_STATUSES = {HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN}


@dataclass(frozen=True)
class FoundFile:
    path: Path
    # Below the folder that was named.
    name: str

    @property
    def external_id(self) -> str:
        return external_id_of(self.name)


def upload(api: Api, path: Path, type_name: str, system: str | None = None) -> JsonObject:
    """Returns the report that --json prints."""
    files, left_out = find_files(path)
    types = sorted(known["name"] for known in retries.get(api, "/rest/types"))
    if type_name not in types:
        raise CliError(f'The project has no file type "{type_name}". It has: {", ".join(types)}')
    first_with_id = {file.external_id: file for file in reversed(files)}

    def send(file: FoundFile) -> JsonObject:
        result = _obstacle(file, first_with_id[file.external_id]) or _send(api, file, type_name, system)
        return {"file": file.name.encode(errors="backslashreplace").decode(), **result}

    counts = Counter[str]()
    failures = []
    with progress_bar("Uploading", len(files)) as show_progress:
        for result in map_in_order(send, files):
            if "reason" in result:
                failures.append(result)
            counts["failed" if "reason" in result else "created" if result["newVersion"] else "unchanged"] += 1
            show_progress(counts.total())
    details = {state: counts[state] for state in ("created", "unchanged", "failed")}
    return {"overview": {"total": len(files), "details": details}, "failures": failures, "leftOut": left_out}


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


def _obstacle(file: FoundFile, first_with_id: FoundFile) -> JsonObject | None:
    if file != first_with_id:
        # Each run would add two versions, and neither file would be the newest for sure.
        return {"reason": f'"{file.external_id}" is also the id of {first_with_id.name}: upload the two separately'}
    if file.name.encode(errors="ignore") != os.fsencode(file.name):
        return {"reason": "The name is not UTF-8: rename the file"}
    return None if file.path.is_file() else {"reason": "Not a regular file"}


def _send(api: Api, file: FoundFile, type_name: str, system: str | None) -> JsonObject:
    """The import route's answer, or the reason why this one file failed."""
    route = f"/task/import/documents/{_segment(file.external_id)}/{_segment(type_name)}"
    params = {"allowNewDocument": "true", "asLatestVersion": "true", "filename": file.path.name}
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
