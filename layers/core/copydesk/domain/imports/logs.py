"""What an import job records of each entry."""

from collections.abc import Iterable, Mapping

from copydesk.domain.documents.document import Document, revision_id
from copydesk.domain.errors import shorten
from copydesk.domain.imports.entries import Entry
from copydesk.domain.imports.outcomes import IMPORT_STATES, Outcome, State
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.domain.shapes import integer_as_digits

# The job whose change this one came straight after. It is there for undo, and no status shows it.
FOLLOWS = "follows"

_MOST_WARNINGS = 10
_MESSAGE_CHARACTERS = 1000


def outcome_log(entry: Entry, outcome: Outcome, document: Document) -> JsonObject:
    before = outcome.change.before if outcome.change and outcome.state != State.SKIPPED else None
    # A dry run's new document has no id, unless the entry brought one.
    log = {
        "state": outcome.state,
        "reason": outcome.reason,
        "created": (before and not before.has_draft) or None,
        FOLLOWS: before.actor.id if before and before.has_draft and before.actor.type == "import" else None,
        "external_id": entry.id,
        "document_id": document.id or None,
        "checksum": entry.checksum,
        "revision_id": revision_id(document.id, document.version) if document.id else None,
        "version": document.version,
        "created_at": document.created_at,
        "updated_at": document.updated_at,
        "warnings": _first_warnings(outcome.warnings) or None,
    }
    return without_nulls(log)


def undo_log(entry: JsonObject, state: State, document: Document | None = None, reason: str = "") -> JsonObject:
    log = {"state": state, "external_id": entry["id"], "document_id": entry["documentId"]}
    if document:
        log |= {"version": document.version, "revision_id": revision_id(document.id, document.version)}
    return log | ({"reason": _as_text(reason)} if reason else {})


def failure_log(entry: Json, reason: str) -> JsonObject:
    """From an entry of any shape."""
    given = entry if isinstance(entry, dict) else {}
    log = {"state": State.FAILED, "reason": _as_text(reason)}
    for name, key in (("external_id", "id"), ("title", "title"), ("checksum", "checksum")):
        if isinstance(value := integer_as_digits(given.get(key)), str):
            log[name] = _as_text(value)
    return log


def overview(total: int, counts: Mapping[str, int], states: Iterable[State] = IMPORT_STATES) -> JsonObject:
    return {"total": total, "details": {state.value: counts.get(state, 0) for state in states}}


def _first_warnings(warnings: list[str]) -> list[str]:
    more = len(warnings) - _MOST_WARNINGS
    return [_as_text(warning) for warning in warnings[:_MOST_WARNINGS]] + ([f"and {more} more"] if more > 0 else [])


def _as_text(text: str) -> str:
    return shorten(text, _MESSAGE_CHARACTERS).encode("utf-8", "replace").decode()
