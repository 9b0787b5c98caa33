"""Checking an entry's title, metadata and content, and putting them into the draft."""

from copydesk.domain.content import tree
from copydesk.domain.content.components import ContentCheck
from copydesk.domain.content.metadata import check_metadata, check_required, check_translations
from copydesk.domain.content.metadata_warnings import metadata_warnings
from copydesk.domain.content.texts import text_warnings
from copydesk.domain.documents.document import BODY_PARTS
from copydesk.domain.documents.edits import Edit
from copydesk.domain.documents.publishing import checking
from copydesk.domain.errors import Invalid, Malformed, shorten
from copydesk.domain.imports.entries import Entry
from copydesk.domain.json_values import JsonObject, expect


def with_entry_body(entry: Entry, edit: Edit, warnings: list[str]) -> Edit:
    """Replaces each part of the body that the entry carries."""
    config = edit.config
    parts: dict[str, object] = {"title": entry.title} if entry.title else {}
    warnings += (f"title: {warning}" for warning in text_warnings(entry.title or ""))
    if entry.design and not config.design.name:
        parts["design"] = entry.design.model_dump(exclude_none=True)
    elif entry.design and entry.design.name != config.design.name:
        cause = f'"{shorten(entry.design.name)}" is not the project\'s design, "{config.design.name}"'
        raise Malformed({"design.name": cause})
    faults = []
    for read_part in (_metadata, _translations, _content):
        try:
            parts |= read_part(entry, edit, warnings)
        except Invalid as error:
            faults.append(str(error))
    if faults:
        raise Invalid(". ".join([*faults, *_missing_to_publish(entry, edit)]))
    # What an editor did to the other parts is still there.
    carried = {part for part in BODY_PARTS if getattr(entry, part) is not None}
    return edit.with_body(**parts).with_head(checksum=entry.checksum, manual=edit.document.manual - carried)


def _metadata(entry: Entry, edit: Edit, warnings: list[str]) -> JsonObject:
    if entry.metadata is None and edit.stored.has_draft:
        return {}
    with checking("metadata"):
        metadata = check_metadata(_with_defaults(entry, edit), edit.rules, edit.config)
    warnings += metadata_warnings(metadata, edit.rules.metadata, edit.config)
    return {"metadata": metadata}


def _with_defaults(entry: Entry, edit: Edit) -> JsonObject:
    defaults = {} if edit.stored.has_draft else edit.rules.definition.default_metadata
    given = edit.body.metadata if entry.metadata is None else expect(entry.metadata, dict)
    return {name: value for name, value in defaults.items() if name in edit.rules.metadata} | given


def _translations(entry: Entry, edit: Edit, warnings: list[str]) -> JsonObject:
    if entry.translations is None:
        return {}
    with checking("metadata", "translations"):
        translations = check_translations(expect(entry.translations, list), edit.rules, edit.config)
    for index, one in enumerate(translations):
        path = f"translations.{index}.metadata"
        warnings += metadata_warnings(one["metadata"], edit.rules.metadata, edit.config, path)
    return {"translations": translations}


def _content(entry: Entry, edit: Edit, warnings: list[str]) -> JsonObject:
    if entry.content is None:
        return {}
    check = ContentCheck(edit.config, edit.rules, warnings=warnings)
    with checking("content"):
        content = check.components(entry.content)
    # Components keep their made-up ids for as long as the content stays the same.
    if tree.same_but_for_missing_ids(content, edit.body.content):
        return {}
    return {"content": tree.with_ids(content, f"{entry.id}:{entry.checksum}", check.ids)}


def _missing_to_publish(entry: Entry, edit: Edit) -> list[str]:
    """What a failed entry would fail on next, once it is mended."""
    try:
        if entry.flags.auto_publish and isinstance(entry.metadata, dict | None):
            with checking("metadata"):
                check_required(_with_defaults(entry, edit), edit.rules.metadata)
    except Invalid as error:
        return [str(error)]
    return []
