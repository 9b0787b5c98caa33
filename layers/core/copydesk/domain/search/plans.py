"""What a project's config asks to have indexed."""

import hashlib
from functools import lru_cache
from typing import NamedTuple

from copydesk.domain.json_values import dump_json
from copydesk.domain.projects.config.rules import Config, TypeRules
from copydesk.domain.search import keys, plugins, words
from copydesk.domain.search.keys import SearchKey
from copydesk.domain.search.layouts import Layout

# Raise this when a release would make other entries from the same documents. Every index is then built anew.
_ENTRIES_VERSION = 2


class IndexedPath(NamedTuple):
    key: SearchKey
    # From the document's `metadata` down to the values.
    path: tuple[str, ...]


class TypePlan(NamedTuple):
    """What is read from the metadata of one content type."""

    indexed: tuple[IndexedPath, ...] = ()
    with_words: tuple[str, ...] = ()
    categories: tuple[tuple[str, ...], ...] = ()
    language: str | None = None
    sort_date: str | None = None


class Plan:
    def __init__(self, config: Config) -> None:
        self._metadata_keys: dict[str, SearchKey] = {}
        self.types = {handle: self._type_plan(rules) for handle, rules in config.content_types.items()}
        self.editables = {
            name: [directive.name for directive in rules.directives.values() if directive.type == "editable"]
            for name, rules in config.components.items()
        }
        default = config.settings.languages.default_language
        self.default_language = words.language_of(default.locale if default else next(iter(config.locales), "en"))

        metadata = self._metadata_keys.values()
        public = (*keys.OF_PUBLICATIONS, *map(keys.component_count, config.components), *metadata)
        self.publication_keys = {key.name: key for key in public}
        self.draft_keys = self.publication_keys | {key.name: key for key in keys.ONLY_OF_DRAFTS}
        for_sorting = (
            key.for_sorting(descending=down) for key in metadata if key.is_sortable for down in (False, True)
        )
        every_key = sorted((*keys.INTERNAL, *self.draft_keys.values(), *for_sorting))
        # A config that lists no languages allows any.
        languages = sorted(set(filter(None, map(words.language_of, config.locales or words.STEMMED_LANGUAGES))))
        self.layout = Layout(tuple(every_key), tuple(languages), self._digest(config, languages))

    def _type_plan(self, rules: TypeRules) -> TypePlan:
        fields = rules.metadata.values()
        indexed = [field for field in fields if field.config.index and field.type in plugins.PATHS]
        paths = []
        for field in indexed:
            for path, value_type in plugins.PATHS[field.type].items():
                name = f"metadata.{field.handle}.{path}".removesuffix(".")
                # If two content types give one property different types, the first decides.
                key = self._metadata_keys.setdefault(name, SearchKey(name, value_type, is_list=True))
                paths.append(IndexedPath(key, (field.handle, *filter(None, path.split(".")))))
        with_words = tuple(field.handle for field in indexed if field.type in plugins.WITH_WORDS)
        categories = [(field.handle, "id") for field in fields if field.type == "li-category"]
        return TypePlan(
            tuple(paths),
            with_words,
            (*categories, *((handle,) for handle in with_words if handle == keys.CATEGORIES.name)),
            next((field.handle for field in fields if field.type == "li-language"), None),
            _sort_date_property(rules),
        )

    def _digest(self, config: Config, languages: list[str]) -> str:
        """Changes with whatever in the config decides a document's entry, and with nothing else."""
        titles = {handle: rules.definition.display_title_pattern for handle, rules in config.content_types.items()}
        directives = {
            name: {directive.name: directive.type for directive in rules.directives.values()}
            for name, rules in config.components.items()
        }
        parts = [sorted(one.items()) for one in (self.types, titles, directives)]
        return hashlib.sha256(dump_json([_ENTRIES_VERSION, self.default_language, languages, parts])).hexdigest()[:32]


@lru_cache(maxsize=32)
def plan_for(config: Config) -> Plan:
    return Plan(config)


def _sort_date_property(rules: TypeRules) -> str | None:
    """Any JSON may stand there, as a config's unknown parts are not checked."""
    named = rules.definition.publication_index
    for step in ("sortDate", "fieldName"):
        named = named.get(step) if isinstance(named, dict) else None
    return named if isinstance(named, str) else None
