"""Filling in the images and videos that an import entry names by `externalId` or `mediaId` alone."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from copydesk.domain.errors import Invalid, shorten, within
from copydesk.domain.imports.entries import Entry
from copydesk.domain.json_values import Json, JsonObject, with_key, without_nulls
from copydesk.domain.media.addresses import Library
from copydesk.domain.media.entries import MediaEntry
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.types import media_types, restricts_media
from copydesk.domain.projects.config.rules import Config
from copydesk.domain.shapes import integer_as_digits

_DIRECTIVE_KINDS = {"image": Kind.IMAGE, "video": Kind.VIDEO}


class Use(NamedTuple):
    """An image or a video in an entry that has not been checked yet."""

    path: tuple[str | int, ...]
    given: JsonObject
    kind: Kind

    @property
    def value(self) -> JsonObject:
        return without_nulls(self.given)

    @property
    def has_address(self) -> bool:
        return "url" in self.value or "originalUrl" in self.value

    @property
    def media_id(self) -> str | None:
        return _text(self.value.get("mediaId"))

    @property
    def external_id(self) -> str | None:
        """Beside an address or a `mediaId`, it is only a key of the source's own."""
        return None if self.has_address or "mediaId" in self.value else _text(self.value.get("externalId"))


@dataclass(frozen=True)
class Known:
    """The library's entries that a run of import entries names."""

    library: Library
    system_name: str
    by_id: Mapping[str, MediaEntry]
    by_external_id: Mapping[str, MediaEntry]

    def filled_in(self, entry: Entry, its_uses: Sequence[Use], content_type: str, config: Config) -> Entry:
        """Raises `Invalid` if the import entry has to fail."""
        if not its_uses:
            return entry
        parts = copy.deepcopy({part: getattr(entry, part) for part in {str(use.path[0]) for use in its_uses}})
        for use in its_uses:
            holder: Json = parts
            for step in use.path[:-1]:
                holder = holder[step]
            holder[use.path[-1]] = self._value_to_store(use, content_type, config)
        return entry.model_copy(update=parts)

    def _value_to_store(self, use: Use, content_type: str, config: Config) -> JsonObject:
        with within(*use.path):
            if (external_id := use.external_id) is not None and external_id not in self.by_external_id:
                raise Invalid(
                    f'The media library has no entry with the external id "{shorten(external_id)}" from the system '
                    f'"{shorten(self.system_name)}": import the {use.kind.noun} first'
                )
            media = self.by_id.get(use.media_id or "") if external_id is None else self.by_external_id[external_id]
            if media:
                _check_fit(media, use.kind, content_type, config)
        if media is None or use.has_address:
            return dict(self.library.with_paths(use.given))
        return media.in_document() | (use.value if external_id is None else with_key(use.value, "externalId", None))


def uses(entry: Entry, content_type: str, config: Config) -> Iterator[Use]:
    """Whatever has the wrong shape is passed over here, and refused by the entry's checks."""
    yield from _in_components(entry.content, ("content",), config)
    rules = config.content_types.get(content_type)
    translations = entry.translations if isinstance(entry.translations, list) else ()
    translated = ((("translations", n, "metadata"), _object(one).get("metadata")) for n, one in enumerate(translations))
    for path, metadata in ((("metadata",), entry.metadata), *translated):
        for name, value in _object(metadata).items():
            if _names_media(value) and rules and name in rules.metadata and rules.metadata[name].type == "li-image":
                yield Use((*path, name), value, Kind.IMAGE)


def _in_components(components: Json, path: tuple[str | int, ...], config: Config) -> Iterator[Use]:
    for index, given in enumerate(components if isinstance(components, list) else ()):
        component = _object(given)
        for name, value in _object(component.get("content")).items():
            if _names_media(value) and (kind := _directive_kind(component, name, config)):
                yield Use((*path, index, "content", name), value, kind)
        for name, children in _object(component.get("containers")).items():
            yield from _in_components(children, (*path, index, "containers", name), config)


def _directive_kind(component: JsonObject, name: str, config: Config) -> Kind | None:
    named = str(component.get("component") or component.get("identifier"))
    rules = config.components.get(named) or config.components.get(named.rpartition(".")[2])
    return _DIRECTIVE_KINDS.get(rules.directives[name].type) if rules and name in rules.directives else None


def _check_fit(media: MediaEntry, kind: Kind, content_type: str, config: Config) -> None:
    if media.asset.kind is not kind:
        raise Invalid(f'Takes {kind.plural}, and the media entry "{media.id}" is one of the {media.asset.kind.plural}')
    allowed = media_types(config).allowed_in(content_type, kind) if restricts_media(config, content_type) else None
    if allowed is not None and media.media_type not in allowed:
        raise Invalid(
            f'The media type "{media.media_type}" is not among the allowedMediaTypes of "{content_type}": '
            f"{shorten(', '.join(allowed)) or 'there are none'}"
        )


def _names_media(value: Json) -> bool:
    return type(value) is dict and ("mediaId" in value or "externalId" in value)


def _object(value: Json) -> JsonObject:
    return value if type(value) is dict else {}


def _text(value: Json) -> str | None:
    text = integer_as_digits(value)
    return text if isinstance(text, str) else None
