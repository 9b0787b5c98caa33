"""What the index holds about a document, a file or a media entry."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum

from copydesk.domain.content import tree
from copydesk.domain.documents.document import Body, Document
from copydesk.domain.documents.reading import Viewer
from copydesk.domain.errors import Invalid
from copydesk.domain.files.records import File
from copydesk.domain.json_values import Json, JsonObject
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.references import references_of_media
from copydesk.domain.search import keys, words
from copydesk.domain.search.keys import SearchKey, Value, ValueType
from copydesk.domain.search.plain_text import without_markup
from copydesk.domain.search.plans import Plan, TypePlan, plan_for
from copydesk.domain.search.subjects import Kind, Subject

_TARGET_KINDS = {"document": Kind.DOCUMENT, "image": Kind.MEDIA, "video": Kind.MEDIA, "file": Kind.MEDIA}
# Ends the state of a document that has components with conditions: whether it matches depends on the request.
CONDITIONAL = "?"


class Role(StrEnum):
    """Which searches find an entry. A document that is published as it stands has one entry with two roles."""

    DRAFT = "draft"
    PUBLICATION = "publication"
    FILE = "file"
    MEDIA = "media"


@dataclass(frozen=True)
class Entry:
    subject: Subject
    # Differs for each state of the subject, and so tells whether the entry is out of date.
    state: str
    values: Mapping[SearchKey, Sequence[Value]]
    title: str = ""
    passages: Sequence[str] = field(default_factory=list)
    language: str | None = None

    @property
    def characters(self) -> int:
        return sum(map(len, self.passages))


def state_of(record: Document | File) -> str:
    """The stamp alone would not do: an id can be used again, and a restored table counts on from an earlier stamp."""
    return hashlib.blake2s(f"{record.uuid} {record.stamp} {record.updated_at}".encode(), digest_size=8).hexdigest()


def roles_by_body(document: Document) -> dict[int, list[Role]]:
    """By the version that holds the body. A draft's words are in no entry that a search of publications sees."""
    roles = {document.body_version: [Role.DRAFT]} if document.has_draft else {}
    if document.publication:
        roles.setdefault(document.publication.body_version, []).append(Role.PUBLICATION)
    return roles


def target_of(reference: JsonObject) -> Subject | None:
    kind = _TARGET_KINDS.get(reference["type"])
    return Subject(kind, str(reference["id"])) if kind else None


def document_entry(viewer: Viewer, document: Document, body: Body, roles: Iterable[Role]) -> Entry:
    """Has the words and the references of those components only that the viewer is shown."""
    plan, shown = plan_for(viewer.config), viewer.draft_of_any_size(document, body)
    rules = plan.types.get(document.content_type, TypePlan())
    systemdata, metadata = shown["systemdata"], shown["metadata"]
    components = list(tree.walk(body.content))
    texts = [(one["id"], text) for one in components for text in _editables(one, plan)]
    language = metadata.get(rules.language or "")
    locales = _values(keys.LANGUAGE, _at(language, ["locale"]))
    counts = Counter(one["component"] for one in components)

    from_systemdata = (*keys.IN_SYSTEMDATA, *keys.IN_DRAFT_SYSTEMDATA)
    values = {key: _values(key, _at(systemdata, key.name.split("."))) for key in from_systemdata}
    values |= {keys.component_count(name): [float(count)] for name, count in counts.items()}
    values |= {
        keys.ROLE: list(roles),
        keys.IS_PUBLISHED: [float(document.publication is not None)],
        keys.IS_EMBARGOED: [float(document.embargo is not None)],
        keys.CHARACTER_COUNT: [float(sum(len(text) for _, text in texts))],
        keys.SORT_DATE: _values(
            keys.SORT_DATE, [metadata.get(rules.sort_date or ""), systemdata.get("visiblePublicationDate")]
        ),
        keys.CATEGORIES: _values(keys.CATEGORIES, (one for path in rules.categories for one in _at(metadata, path))),
        keys.LANGUAGE: locales,
        keys.LANGUAGE_GROUP: _values(keys.LANGUAGE_GROUP, _at(language, ["groupId"])),
        keys.REFERS_TO: _targets(shown["references"]),
    }
    for key, path in rules.indexed:
        found = values[key] = _values(key, _at(metadata, path))
        if found and key.is_sortable:
            values[key.for_sorting(descending=False)] = [min(found)]
            values[key.for_sorting(descending=True)] = [max(found)]

    shown_ids = {one["id"] for one in tree.walk(shown["content"])}
    passages = [text for component_id, text in texts if component_id in shown_ids]
    passages += (text for name in rules.with_words for text in _at(metadata, [name]) if isinstance(text, str))
    stemmed_in = words.language_of(str(locales[0])) if locales else plan.default_language
    subject = Subject(Kind.DOCUMENT, str(document.id))
    state = state_of(document) + (CONDITIONAL if any("conditions" in one for one in components) else "")
    return Entry(subject, state, values, systemdata["title"], passages, stemmed_in)


def file_entry(plan: Plan, file: File, passages: Sequence[str]) -> Entry:
    values: dict[SearchKey, list[Value]] = {
        keys.ROLE: [Role.FILE],
        keys.FILE_NUMBER: [float(file.number)],
        keys.FILE_TYPE: [float(file.type_id)],
    }
    return Entry(Subject(Kind.FILE, str(file.number)), state_of(file), values, "", passages, plan.default_language)


def media_entry(media: MediaEntry) -> Entry:
    """Media is found only by what it refers to."""
    values: dict[SearchKey, list[Value]] = {
        keys.ROLE: [Role.MEDIA],
        keys.MEDIA_ID: [media.id],
        keys.REFERS_TO: _targets(references_of_media(media)),
    }
    return Entry(Subject(Kind.MEDIA, media.id), f"{media.version} {media.updated_at}", values)


def _targets(references: Iterable[JsonObject]) -> list[Value]:
    return [keys.keyword(str(target)) for target in dict.fromkeys(map(target_of, references)) if target]


def _editables(component: JsonObject, plan: Plan) -> Iterator[str]:
    content = component.get("content", {})
    for name in plan.editables.get(component["component"], ()):
        if isinstance(markup := content.get(name), str):
            yield without_markup(markup)


def _at(value: Json, path: Sequence[str]) -> Iterator[Json]:
    """What stands at the path. A list on the way counts as each of its items."""
    if isinstance(value, list):
        for item in value:
            yield from _at(item, path)
    elif not path:
        yield value
    elif isinstance(value, dict) and path[0] in value:
        yield from _at(value[path[0]], path[1:])


def _values(key: SearchKey, found: Iterable[Json]) -> list[Value]:
    """Leaves out what the key's type can't take: a document may be older than its property's type."""
    if key.type is ValueType.LEAVES:
        return [leaf for one in found for leaf in _leaves(one, ())]
    values = []
    for one in found:
        if one is not None:
            with suppress(Invalid):
                values.append(keys.to_value(key.type, one))
    return values if key.is_list else values[:1]


def _leaves(value: Json, path: tuple[str, ...]) -> Iterator[str]:
    for one in _at(value, ()):
        if isinstance(one, dict):
            for name, child in one.items():
                yield from _leaves(child, (*path, name))
        elif one is not None:
            yield keys.leaf_prefix(".".join(path)) + keys.keyword(one)
