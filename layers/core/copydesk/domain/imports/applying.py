"""What an import entry does to its document."""

from dataclasses import dataclass, field
from enum import StrEnum

from copydesk.domain.content import tree
from copydesk.domain.content.components import ContentCheck
from copydesk.domain.content.metadata import check_metadata, check_translations
from copydesk.domain.documents.document import Actor, Change, Document
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import checking, embargo_notice, publish, retract
from copydesk.domain.errors import Invalid, Malformed, shorten, within
from copydesk.domain.imports.entries import Entry
from copydesk.domain.instants import Instant
from copydesk.domain.json_values import expect


class State(StrEnum):
    IMPORTED = "imported"
    UPDATED = "updated"
    PUBLISHED = "published"
    UNPUBLISHED = "unpublished"
    SKIPPED = "skipped"
    FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    state: State
    change: Change | None = None
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)


def reason_to_skip(entry: Entry, document: Document | None, now: Instant) -> str | None:
    """Decided from the head alone, which is what makes an unchanged re-import cheap."""
    if document is None or not document.has_draft:
        return None
    flags = entry.flags
    if flags.never_overwrite:
        return "The document exists, and neverOverwrite is set"
    if flags.only_overwrite_untouched and document.touched:
        return "The document has manual changes, and onlyOverwriteUntouched is set"
    if flags.unpublish or entry.checksum != document.checksum:
        return None
    if flags.auto_publish and document.dates is None and not document.touched:
        return embargo_notice(document, now)
    return "The checksum is unchanged"


def apply_entry(entry: Entry, edit: Edit, system_name: str, actor: Actor) -> Outcome:
    """For an entry with no reason to skip it. Raises `Invalid` if it fails."""
    warnings = entry.warnings
    is_new = not edit.stored.has_draft
    _check_custom_id(entry, edit)
    edit = _begin_draft(entry, edit, system_name) if is_new else _same_type(entry, edit)
    if entry.flags.unpublish:
        return _retract(entry, edit, actor, warnings)
    if entry.checksum != edit.stored.checksum:
        edit = _with_entry(entry, edit, warnings).with_head(checksum=entry.checksum, touched=False)
    notice = embargo_notice(edit.document, edit.now) if entry.flags.auto_publish else None
    if entry.flags.auto_publish and not notice:
        return Outcome(State.PUBLISHED, publish(edit, entry.dates).finish(actor), warnings=warnings)
    reason = notice and f"{notice}, so the draft was saved but not published"
    return Outcome(State.IMPORTED if is_new else State.UPDATED, edit.finish(actor), reason, warnings)


def _retract(entry: Entry, edit: Edit, actor: Actor, warnings: list[str]) -> Outcome:
    edit = retract(_with_entry(entry, edit, warnings) if entry.brings_body else edit, entry.dates)
    if edit.finish(actor) is None:
        return Outcome(State.SKIPPED, reason="The document is not published")
    # A checksum stands for a body. Keeping a bare retraction's would let a replay of the article publish it again.
    if entry.brings_body:
        # Editors' work is still there, unless content came to replace it.
        edit = edit.with_head(checksum=entry.checksum, touched=edit.stored.touched and entry.content is None)
    return Outcome(State.UNPUBLISHED, edit.finish(actor), warnings=warnings)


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


def _with_entry(entry: Entry, edit: Edit, warnings: list[str]) -> Edit:
    """Replaces each part of the body that the entry carries."""
    config, rules, is_new = edit.config, edit.rules, not edit.stored.has_draft
    parts: dict[str, object] = {"title": entry.title} if entry.title else {}
    if entry.design and not config.design.name:
        parts["design"] = entry.design.model_dump(exclude_none=True)
    elif entry.design and entry.design.name != config.design.name:
        cause = f'"{shorten(entry.design.name)}" is not the project\'s design, "{config.design.name}"'
        raise Malformed({"design.name": cause})
    if entry.metadata is not None or is_new:
        defaults = rules.definition.default_metadata if is_new else {}
        with checking("metadata"):
            given = {} if entry.metadata is None else expect(entry.metadata, dict)
            known_defaults = {name: value for name, value in defaults.items() if name in rules.metadata}
            parts["metadata"] = check_metadata(known_defaults | given, rules, config)
    if entry.translations is not None:
        with checking("metadata", "translations"):
            parts["translations"] = check_translations(expect(entry.translations, list), rules, config)
    if entry.content is not None:
        check = ContentCheck(config, rules, warnings=warnings)
        with checking("content"):
            content = check.components(entry.content)
        # Components keep their made-up ids for as long as the content stays the same.
        if not tree.same_but_for_missing_ids(content, edit.body.content):
            parts["content"] = tree.with_ids(content, f"{entry.id}:{entry.checksum}", check.ids)
    return edit.with_body(**parts)
