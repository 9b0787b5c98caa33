"""`copydesk download`."""

import hashlib
import secrets
from collections import Counter
from collections.abc import Iterator
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from copydesk.domain.files.limits import PAGE_ITEMS
from copydesk.domain.files.metadata import FILENAME
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk.parallel import map_in_order
from copydesk_cli.api import TIMEOUT, Api, Refused, Unreachable, is_loopback
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import file_types, retries
from copydesk_cli.transfer.download_names import Names, natural_path, shortened
from copydesk_cli.transfer.progress import progress_bar
from copydesk_cli.transfer.uploading import fails_every_file


class _Newest(NamedTuple):
    """A file's newest version."""

    external_id: str
    file_id: str
    version_id: str
    sha: str
    natural_path: str


def download(api: Api, folder: Path, type_name: str | None) -> JsonObject:
    """Returns the report that --json prints."""
    types = retries.get(api, "/rest/types")
    type_id = None if type_name is None else file_types.named(types, type_name)["id"]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        names = Names(folder)
    except OSError as error:
        raise CliError(f"Can't write to {folder}: {error.strerror}") from error
    files = _find(api, type_id, {one["id"]: one["mimetype"] for one in types})
    planned = [(file, names.claim(file.natural_path, file.file_id)) for file in files]

    counts = Counter[str]()
    failures, set_aside = [], []
    with progress_bar("Downloading", len(planned)) as show_progress:
        for result in map_in_order(lambda pair: _try_save(api, folder.resolve(), *pair), planned):
            counts[result.pop("state")] += 1
            if "reason" in result:
                failures.append(result)
            elif "keptAs" in result:
                set_aside.append(result)
            show_progress(counts.total())
    details = {state: counts[state] for state in ("downloaded", "unchanged", "failed")}
    return {
        "overview": {"total": len(planned), "details": details},
        "failures": failures,
        "renamed": [{"id": file.external_id, "file": name} for file, name in planned if name != file.natural_path],
        "setAside": set_aside,
    }


def _find(api: Api, type_id: int | None, mimetypes: dict[int, str]) -> list[_Newest]:
    """The oldest document first, so that a new document never takes the name that an earlier run gave to another."""

    def of_document(document: JsonObject) -> list[_Newest]:
        found = []
        for file in _items(api, f"/rest/documents/{document['id']}/files", **without_nulls({"typeId": type_id})):
            route = f"/rest/files/{file['id']}"
            if version := next(_items(api, f"{route}/versions", limit=1), None):
                filename = retries.get(api, f"{route}/metadata").get(FILENAME)
                path = natural_path(document["externalId"], filename, mimetypes.get(file["typeId"], ""))
                found.append(_Newest(document["externalId"], file["id"], version["id"], version["contentsSha"], path))
        return found

    documents = {one["id"]: one for one in _items(api, "/rest/documents", may_be_gone=False)}
    files = []
    with progress_bar("Finding files", len(documents)) as show_progress:
        for done, found in enumerate(map_in_order(of_document, reversed(documents.values())), start=1):
            files += found
            show_progress(done)
    return files


def _items(api: Api, path: str, limit: int = PAGE_ITEMS, *, may_be_gone: bool = True, **filters: Any) -> Iterator[Any]:
    """Every item of a listing. One whose owner has been deleted meanwhile is empty."""
    offset, total = 0, 1
    while offset < total:
        try:
            page = retries.get(api, path, limit=limit, offset=offset, **filters)
        except Refused as error:
            if may_be_gone and error.response.status_code == HTTPStatus.NOT_FOUND:
                return
            raise
        yield from page["items"]
        offset, total = offset + page["page"]["limit"], page["total"]


def _try_save(api: Api, folder: Path, file: _Newest, name: str) -> JsonObject:
    try:
        return {"file": name, **_save(api, folder, file, folder / name)}
    except OSError as error:
        reason = f"Can't be written: {error.strerror}"
    except (Refused, Unreachable) as error:
        if isinstance(error, Unreachable) or fails_every_file(error):
            raise
        reason = str(error)
    except CliError as error:
        reason = str(error)
    return {"file": name, "state": "failed", "reason": reason}


def _save(api: Api, folder: Path, file: _Newest, target: Path) -> JsonObject:
    if any(folder.joinpath(step).is_symlink() for step in (target, *target.relative_to(folder).parents)):
        raise CliError("Its path goes through a link, which could lead out of the folder")
    if target.exists() and not target.is_file():
        raise CliError("A folder or a special file already has this name")
    local_sha = _sha_of(target) if target.exists() else None
    if local_sha == file.sha:
        return {"state": "unchanged"}
    result = {"state": "downloaded"}
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.with_name(f".copydesk-{secrets.token_hex(6)}.partial")
    try:
        retries.retrying(partial(_fetch, api, file, unfinished))
        if _sha_of(unfinished) != file.sha:
            raise CliError("The download is damaged: it doesn't match the version's SHA-224")
        versions = _items(api, f"/rest/files/{file.file_id}/versions")
        if local_sha and not any(version["contentsSha"] == local_sha for version in versions):
            # These bytes may exist nowhere else.
            kept = target.replace(target.with_name(shortened(f".{target.name}.{local_sha[:8]}")))
            result["keptAs"] = kept.relative_to(folder).as_posix()
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
    return result


def _fetch(api: Api, file: _Newest, path: Path) -> None:
    """A large file is streamed from S3, without the API's token."""
    answer = api.request("GET", f"/rest/versions/{file.version_id}/contents")
    if not answer.has_redirect_location:
        path.write_bytes(answer.content)
        return
    url = answer.headers["Location"]
    try:
        with httpx.stream("GET", url, timeout=TIMEOUT, trust_env=not is_loopback(url)) as large, path.open("wb") as out:
            if not large.is_success:
                large.read()
                raise Refused(large)
            out.writelines(large.iter_bytes())
    except httpx.RequestError as error:
        # The address is a secret, so it stays out of the message.
        raise Unreachable(f"Can't reach S3: {type(error).__name__}") from error


def _sha_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha224").hexdigest()
