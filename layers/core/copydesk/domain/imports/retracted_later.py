"""Finding the retractions among unchecked entries, and marking the entries before them that publish.

When the same entries come a second time, the mark keeps the document from being public until its retraction comes.
"""

from collections.abc import Iterable, Sequence

from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.shapes import integer_as_digits

_KEPT_FLAGS = ("unpublish", "autoPublish", "neverOverwrite", "onlyOverwriteUntouched")


def bare_retraction(value: Json) -> JsonObject | None:
    """Only what it takes to unpublish, if this entry of any shape asks for that."""
    flags = value.get("flags") if isinstance(value, dict) else None
    if not isinstance(flags, dict) or flags.get("unpublish") is not True:
        return None
    kept = {name: flags[name] for name in _KEPT_FLAGS if name in flags}
    return {"id": value.get("id"), "checksum": value.get("checksum"), "flags": kept}


def last_retractions(entries: Iterable[Json]) -> dict[str, int]:
    """For each external id that is retracted, the index of the last entry that does so."""
    bare = ((index, bare_retraction(entry)) for index, entry in enumerate(entries))
    named = ((integer_as_digits(entry["id"]), index) for index, entry in bare if entry)
    return {name: index for name, index in named if isinstance(name, str)}


def marked_if_retracted_later(entry: Json, index: int, retractions: dict[str, int]) -> Json:
    if not retractions or not isinstance(entry, dict):
        return entry
    name, flags = integer_as_digits(entry.get("id")), entry.get("flags")
    if isinstance(name, str) and retractions.get(name, -1) > index and isinstance(flags, dict):
        return entry | {"flags": flags | {"retractedLater": True}} if flags.get("autoPublish") else entry
    return entry


def marked(entries: Sequence[Json]) -> list[Json]:
    retractions = last_retractions(entries)
    return [marked_if_retracted_later(entry, index, retractions) for index, entry in enumerate(entries)]
