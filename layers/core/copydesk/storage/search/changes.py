"""What a record of the table's stream means for the index. It reads the raw items, as it needs so little of them."""

import json
from typing import Any

from copydesk import clock
from copydesk.domain.files.types import STARTER_TYPES
from copydesk.domain.search.subjects import Kind, Subject
from copydesk.domain.search.work import Work


def work_in(record: dict[str, Any]) -> Work | None:
    """The trigger's filter in template.yaml lists the same sort keys."""
    change = record["dynamodb"]
    project, *_, item_id = change["Keys"]["pk"]["S"].split("#")
    before, after = change.get("OldImage", {}), change.get("NewImage", {})
    match change["Keys"]["sk"]["S"]:
        # A document that only has files has no version.
        case "head" if any(image.get("version", {}).get("N", "0") != "0" for image in (before, after)):
            return Work(project, (Subject(Kind.DOCUMENT, item_id),))
        case "file":
            return Work(project, (Subject(Kind.FILE, item_id),))
        # An entry that refers to nothing has no shard.
        case "media" if "shard" in before or "shard" in after:
            return Work(project, (Subject(Kind.MEDIA, item_id),))
        case "project" if _is_project(after):
            # What a restore wrote before this item was not indexed, and the name may have had an index before.
            return Work(project, rebuild_asked_at=None if _is_project(before) else clock.now())
        case "file-types" if after and _has_new_mimetype(before, after):
            return Work(project, rebuild_asked_at=clock.now())
    return None


def _is_project(image: dict[str, Any]) -> bool:
    return image.get("kind") == {"S": "project"}


def _has_new_mimetype(before: dict[str, Any], after: dict[str, Any]) -> bool:
    """A file type's mimetype decides whether and how its files are indexed."""
    old, new = (
        {type_id: mimetype for type_id, _, mimetype in json.loads(image["types"]["S"])}
        if image
        else {one.id: one.mimetype for one in STARTER_TYPES.types}
        for image in (before, after)
    )
    return any(old[type_id] != new[type_id] for type_id in old.keys() & new.keys())
