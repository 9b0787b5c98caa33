"""A document as the import entries that bring it back."""

import hashlib
import json

from copydesk.domain.content import tree
from copydesk.domain.json_values import JsonObject, same_json, with_key

_DATES = ("firstPublicationDate", "significantPublicationDate", "lastPublicationDate")


def entries_of(
    draft: JsonObject, publication: JsonObject | None, *, as_imported: bool, content_type: JsonObject
) -> list[JsonObject]:
    """Only what is public is marked `autoPublish`. A draft that has moved on from it follows as a second entry.

    `as_imported` says that the latest change was an import's. `content_type` is its part of the config.
    """
    systemdata, body = draft["systemdata"], _body(draft, content_type)
    if publication is None:
        entries = [body]
        if "firstPublicationDate" in systemdata:
            entries = [body | {"publishControl": _dates(systemdata), "flags": {"unpublish": True}}]
    else:
        public = _body(publication, content_type)
        entries = [public | {"publishControl": _dates(publication["systemdata"]), "flags": {"autoPublish": True}}]
        if not same_json(public, body):
            entries.append(body)
    if "formerPaths" in systemdata:
        entries[0]["formerPaths"] = systemdata["formerPaths"]

    checksums = [_digest(entry) for entry in entries]
    if as_imported:
        # So that the source system's next delivery is still recognised as unchanged. After an edit this checksum no
        # longer stands for the document, and a project that has it already would skip the edit.
        checksums[-1] = systemdata["checksum"]
    return [
        {"id": systemdata["externalId"], "checksum": checksum, **entry}
        for checksum, entry in zip(checksums, entries, strict=True)
    ]


def _body(document: JsonObject, content_type: JsonObject) -> JsonObject:
    systemdata = document["systemdata"]
    # Empty parts are written too, since an update keeps what an entry leaves out.
    return {
        "title": systemdata.get("storedTitle", systemdata["title"]),
        "contentType": systemdata["contentType"],
        "metadata": _metadata(document["metadata"], content_type),
        # An identifier names this project's design, which another project would refuse.
        "content": tree.transform(document["content"], lambda component: with_key(component, "identifier", None)),
        "translations": document.get("translations", []),
    }


def _metadata(shown: JsonObject, content_type: JsonObject) -> JsonObject:
    routing = content_type.get("routing")
    if isinstance(routing, dict) and routing.get("enabled") and isinstance(shown.get("routing"), dict):
        # A publish makes the path, and another project gives the document another id.
        shown = with_key(shown, "routing", with_key(shown["routing"], "path", None) or None)
    # A new document would get back a default that an editor has cleared.
    handles = (field["handle"] for field in content_type.get("metadata") or [])
    defaults = content_type.get("defaultMetadata") or {}
    return shown | {name: None for name in handles if name in defaults and name not in shown}


def _dates(systemdata: JsonObject) -> JsonObject:
    dates = {name: systemdata[name] for name in _DATES}
    if systemdata["visiblePublicationDate"] != systemdata["firstPublicationDate"]:
        dates["visiblePublicationDateOverride"] = systemdata["visiblePublicationDate"]
    return dates


def _digest(entry: JsonObject) -> str:
    return f"export-{hashlib.sha256(json.dumps(entry, sort_keys=True).encode()).hexdigest()[:32]}"
