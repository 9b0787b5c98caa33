"""`copydesk export`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from pathlib import Path

from copydesk.domain.json_values import JsonObject
from copydesk.parallel import map_in_order
from copydesk_cli.api import DOCUMENTS, Api, Refused
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import local_files, retries
from copydesk_cli.transfer.exported_entries import entries_of
from copydesk_cli.transfer.progress import progress_bar

_NOT_CARRIED = {"embargo", "publishSchedule", "unpublishSchedule"}


@dataclass(frozen=True)
class _Exported:
    entries: list[JsonObject]
    loses_publish_control: bool = False
    as_imported: bool = True
    refers_to_documents: bool = False
    unknown_properties: frozenset[str] = frozenset()


def export(api: Api, path: Path, system: str, *, keep_ids: bool) -> JsonObject:
    """Returns the report that --json prints."""
    documents, entries, controlled, edited = 0, 0, [], []
    referring, with_unknown = [], defaultdict[str, list[str]](list)
    with local_files.json_lines(path) as write_line:
        # By external id, so that two exports can be compared line by line.
        ids = [document_id for _, document_id in sorted(set(_listed(api, system)))]
        if not ids and not local_files.is_stream(path) and path.exists() and path.stat().st_size:
            raise CliError(f'The project has no documents from the system "{system}", so {path} was left as it is')
        export_one = partial(_export_one, api, _content_types(api))
        with progress_bar("Exporting", len(ids)) as show_progress:
            for number, exported in enumerate(map_in_order(export_one, ids)):
                for entry in exported.entries:
                    write_line(entry | ({"documentId": ids[number]} if keep_ids else {}))
                documents += bool(exported.entries)
                entries += len(exported.entries)
                if exported.loses_publish_control:
                    controlled.append(exported.entries[0]["id"])
                if not exported.as_imported:
                    edited.append(exported.entries[0]["id"])
                if exported.refers_to_documents and not keep_ids:
                    referring.append(exported.entries[0]["id"])
                for name in sorted(exported.unknown_properties):
                    with_unknown[name].append(exported.entries[0]["id"])
                show_progress(number + 1)
    return {
        "systemName": system,
        "documents": documents,
        "entries": entries,
        "withEmbargoOrSchedule": controlled,
        "changedSinceImport": edited,
        "withReferences": referring,
        "withUnknownProperties": dict(with_unknown),
    }


def _content_types(api: Api) -> dict[str, JsonObject]:
    return {kind["handle"]: kind for kind in retries.get(api, f"{DOCUMENTS}/projectConfig").get("contentTypes") or []}


def _listed(api: Api, system: str) -> Iterator[tuple[str, int]]:
    params = {"systemName": system}
    while True:
        page = retries.get(api, f"{DOCUMENTS}/documents", **params)
        yield from ((systemdata["externalId"], systemdata["documentId"]) for systemdata in page["results"])
        if not page.get("cursor"):
            return
        params["after"] = page["cursor"]


def _export_one(api: Api, content_types: dict[str, JsonObject], document_id: int) -> _Exported:
    def read(part: str, **params: object) -> JsonObject | None:
        """None if the document has been deleted meanwhile."""
        try:
            return dict(retries.get(api, f"{DOCUMENTS}/documents/{document_id}/{part}", **params))
        except Refused as error:
            if error.response.status_code == HTTPStatus.NOT_FOUND:
                return None
            raise

    draft = read("latestDraft", ignoreComponentConditions="true")
    if draft is None:
        return _Exported([])
    systemdata = draft["systemdata"]
    publication = None
    if systemdata.get("publicationId") == systemdata["revisionId"]:
        publication = draft
    elif "publicationId" in systemdata:
        # As a revision it has its stored title.
        publication = read(f"revisions/{systemdata['publicationId']}", ignoreComponentConditions="true")

    # Only an import makes a first version.
    as_imported = systemdata["version"] == 1
    if not as_imported and (history := read("revisions", limit=1)):
        newest = history["results"][0]
        as_imported = newest["version"] == systemdata["version"] and newest["actor"]["type"] == "import"
    content_type = content_types.get(systemdata["contentType"], {})
    entries = entries_of(draft, publication, as_imported=as_imported, content_type=content_type)
    references = (one for shown in (draft, publication or {}) for one in shown.get("references", []))
    return _Exported(
        entries,
        loses_publish_control=not _NOT_CARRIED.isdisjoint(systemdata["publishControl"]),
        as_imported=as_imported,
        refers_to_documents=any(reference["type"] == "document" for reference in references),
        unknown_properties=_unknown_properties(entries, content_type),
    )


def _unknown_properties(entries: list[JsonObject], content_type: JsonObject) -> frozenset[str]:
    """Metadata that has left the config, and that an import would refuse."""
    holders = (holder for entry in entries for holder in (entry, *entry["translations"]))
    known = {field["handle"] for field in content_type.get("metadata") or []}
    return frozenset(name for holder in holders for name in holder["metadata"] if name not in known)
