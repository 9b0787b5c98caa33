"""Checking an entry's title, metadata and content, and putting them into the draft."""

from copydesk.domain.content import tree
from copydesk.domain.content.components import ContentCheck
from copydesk.domain.content.metadata import check_metadata, check_translations
from copydesk.domain.documents.document import BODY_PARTS
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import checking
from copydesk.domain.errors import Malformed, shorten
from copydesk.domain.imports.entries import Entry
from copydesk.domain.json_values import expect


def with_entry_body(entry: Entry, edit: Edit, warnings: list[str]) -> Edit:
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
    # What an editor did to the other parts is still there.
    carried = {part for part in BODY_PARTS if getattr(entry, part) is not None}
    return edit.with_body(**parts).with_head(checksum=entry.checksum, manual=edit.document.manual - carried)
