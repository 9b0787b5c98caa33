"""What a key in the drop bucket asks for, and where its result goes."""

import hashlib
import re
from dataclasses import dataclass

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.imports import source_formats

INCOMING = "incoming/"

_KEY_BYTES = 1024
_LAYOUT = re.compile(r"incoming/([^/]+)/(documents|files)/([^/]+)/(.+)", re.DOTALL)
_ENTRY_FILE = re.compile(r"\.(json|jsonl|ndjson)(\.gz)?\Z", re.IGNORECASE | re.ASCII)
# A name that only starts with a dot has no extension.
_EXTENSION = re.compile(r"(?<=[^/])\.[A-Za-z][A-Za-z0-9]{0,4}\Z")
_LITTER = {".ds_store", "__macosx", "thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class DocumentsKey:
    project: str
    system_name: str


@dataclass(frozen=True)
class FileKey:
    project: str
    type_name: str
    external_id: str
    filename: str


def is_folder_marker(key: str) -> bool:
    """The S3 console makes the first kind, and Hadoop the second."""
    return key.endswith(("/", "_$folder$"))


def is_litter(name: str) -> bool:
    """Whether an operating system put this file or folder there, unasked."""
    return name.startswith("._") or name.lower() in _LITTER


def parse(key: str) -> DocumentsKey | FileKey:
    parts = _LAYOUT.fullmatch(key)
    if parts is None:
        raise Invalid(
            "The key must be incoming/{project}/documents/{systemName}/{name}.jsonl "
            "or incoming/{project}/files/{typeName}/{externalId}"
        )
    project, kind, name, path = parts.groups()
    filename = path.rpartition("/")[2]
    if any(map(is_litter, path.split("/"))):
        raise Invalid(f'"{shorten(path)}" is an operating system\'s own file, and was left out')
    if kind == "files":
        return FileKey(project, name, external_id_of(path), filename)
    if not _ENTRY_FILE.search(filename):
        source_formats.refuse_by_name(filename)
        raise Invalid(
            f'"{shorten(filename)}" has an unknown extension: use .json, .jsonl or .ndjson, or add .gz to one'
        )
    return DocumentsKey(project, name)


def external_id_of(path: str) -> str:
    """Of a file, from its path below the type's folder."""
    return _EXTENSION.sub("", path)


def result_key(key: str) -> str:
    """A result's key is four bytes longer than its drop's. Where S3 has no room for that, its end becomes a hash."""
    stem = f"results/{key.removeprefix(INCOMING)}".encode()
    ending = ".json"
    if len(stem) + len(ending) > _KEY_BYTES:
        ending = f"~{hashlib.sha256(key.encode()).hexdigest()[:16]}.json"
    return stem[: _KEY_BYTES - len(ending)].decode(errors="ignore") + ending
