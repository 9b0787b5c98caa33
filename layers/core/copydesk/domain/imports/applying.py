"""What an import entry does to its document."""

from copydesk.domain.documents.document import BODY_PARTS, Actor, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing_states import embargo_notice
from copydesk.domain.documents.routing.assigning import with_former_paths
from copydesk.domain.errors import Invalid, Malformed, within
from copydesk.domain.imports import entry_publishing, external_references
from copydesk.domain.imports.entries import Entry, parse_entry
from copydesk.domain.imports.entry_body import with_entry_body
from copydesk.domain.imports.outcomes import Outcome, State
from copydesk.domain.imports.retractions import apply_retraction
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import Json

_UNCHANGED = "The checksum is unchanged"
_BODY_KEYS = ("contentType", "content", "metadata", "translations", "livingdoc")


def reason_to_skip(entry: Entry, document: Document | None, now: Instant) -> str | None:
    """Decided from the head alone, which is what makes an unchanged re-import cheap."""
    if document is None or not document.has_draft:
        return None
    flags = entry.flags
    if flags.never_overwrite:
        return "The document exists, and neverOverwrite is set"
    # An editor's schedule is no reason to leave public what the source has taken back.
    is_touched = bool(document.manual & BODY_PARTS) if flags.unpublish else document.touched
    if flags.only_overwrite_untouched and is_touched:
        return "The document has manual changes, and onlyOverwriteUntouched is set"
    if flags.unpublish or entry.checksum != document.checksum:
        return None
    if flags.auto_publish and _awaits_first_publication(document):
        return embargo_notice(document, now)
    return _UNCHANGED


def _awaits_first_publication(document: Document) -> bool:
    """Whether it is a draft about which no one has decided anything yet."""
    return not (document.dates or document.retracted or document.touched or document.publish_at)


def apply_entry(entry: Entry, edit: Edit, system_name: str, actor: Actor) -> Outcome:
    """For an entry with no reason to skip it. Raises `Invalid` if it fails."""
    warnings = [*entry.warnings, *entry_publishing.unheeded(entry, edit.stored)]
    is_new = not edit.stored.has_draft
    _check_custom_id(entry, edit)
    edit = _begin_draft(entry, edit, system_name) if is_new else _same_type(entry, edit)
    if entry.former_paths is not None:
        edit = with_former_paths(edit, entry.former_paths)
    if entry.flags.unpublish:
        return apply_retraction(entry, edit, actor, warnings)
    if entry.checksum != edit.stored.checksum:
        edit = with_entry_body(entry, edit, warnings)
    edit = entry_publishing.with_embargo(entry, edit, warnings)
    held_back = None
    if entry.flags.auto_publish:
        edit, held_back = entry_publishing.auto_publish(entry, edit, warnings)
    change = edit.finish(actor)
    if change is None:
        return Outcome(State.SKIPPED, reason=held_back or _UNCHANGED)
    if entry.flags.auto_publish and not held_back:
        return Outcome(State.PUBLISHED, change, warnings=warnings)
    reason = held_back and f"{held_back}, so the draft was saved but not published"
    if edit.stored.publication and not edit.document.publication:
        return Outcome(State.UNPUBLISHED, change, reason, warnings)
    return Outcome(State.IMPORTED if is_new else State.UPDATED, change, reason, warnings)


def faults_of_body(value: Json, blank: Edit) -> list[str]:
    """For an entry that can't be read as a whole: what it would fail on next. `blank` is of a new document."""
    body = {key: value.get(key) for key in _BODY_KEYS} if isinstance(value, dict) else {}
    try:
        entry = parse_entry(body | {"id": "-", "checksum": "-", "title": "-"})
    except Invalid:
        return []
    entry, _ = external_references.resolve(entry, lambda _name: 1)
    try:
        with_entry_body(entry, _begin_draft(entry, blank, ""), [])
    except Invalid as error:
        return [str(error)]
    return []


def _check_custom_id(entry: Entry, edit: Edit) -> None:
    if entry.document_id in {None, edit.stored.id}:
        return
    with within("documentId"):
        if edit.stored.stamp:
            raise Invalid(f"The document exists with the id {edit.stored.id}, which can't change")
        below = edit.config.settings.allow_custom_ids_below
        if entry.document_id and entry.document_id >= below:
            raise Invalid(f"Must be below the config's settings.allowCustomIdsBelow, which is {below or 'not set'}")


def _begin_draft(entry: Entry, edit: Edit, system_name: str) -> Edit:
    if entry.flags.unpublish and (entry.title is None or entry.content_type is None):
        raise Malformed({"id": "There is no such document to unpublish"})
    with within("contentType"):
        definition = edit.config.content_type(entry.content_type or "").definition
    return edit.with_head(
        system_name=system_name, content_type=definition.handle, document_type=definition.document_type
    )


def _same_type(entry: Entry, edit: Edit) -> Edit:
    stored = edit.stored.content_type
    if entry.content_type not in {None, stored}:
        raise Malformed({"contentType": f'The document is of type "{stored}", and a content type never changes'})
    return edit
