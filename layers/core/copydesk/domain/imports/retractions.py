"""Entries with `flags.unpublish`. Taking a document down comes first: no other fault of the entry may prevent it."""

from dataclasses import replace

from copydesk.domain.documents.document import Actor, Change
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import retract
from copydesk.domain.errors import Invalid
from copydesk.domain.imports.entries import Entry, parse_entry
from copydesk.domain.imports.entry_body import with_entry_body
from copydesk.domain.imports.entry_publishing import with_embargo
from copydesk.domain.imports.outcomes import Outcome, State
from copydesk.domain.imports.retracted_later import bare_retraction
from copydesk.domain.json_values import Json


def apply_retraction(entry: Entry, edit: Edit, actor: Actor, warnings: list[str]) -> Outcome:
    retracted = retract(edit, entry.dates)
    # A checksum stands for a body. Keeping a bare retraction's would let a replay of the article publish it again.
    edit = with_entry_body(entry, retracted, warnings) if entry.brings_body else retracted
    edit = with_embargo(entry, edit, warnings)
    stored = edit.stored
    if edit.with_head(retracted=stored.retracted, manual=stored.manual, checksum=stored.checksum).finish(actor):
        return Outcome(State.UNPUBLISHED, edit.finish(actor), warnings=warnings)
    # No read changes, but the head must remember it, or the next replay of the article would publish it.
    noted = replace(stored, retracted=True, manual=retracted.document.manual)
    note = None if noted == stored else Change(noted, None, edit.now, stored)
    return Outcome(State.SKIPPED, note, "The document is not published", warnings)


def salvage(value: Json) -> Entry | None:
    """The retraction in an entry that is otherwise faulty."""
    try:
        return parse_entry(bare_retraction(value))
    except Invalid:
        return None


def not_saved(fault: object) -> str:
    return f"Only the retraction was carried out, and the entry's body was not saved. {fault}"
