"""From one item of a media job to its log, and to the writes that make its entry."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field

from copydesk.domain.content.metadata import check_required
from copydesk.domain.documents.document import Actor
from copydesk.domain.errors import Invalid, TooLarge, shorten, within
from copydesk.domain.json_values import Json, JsonObject, check_text, without_nulls
from copydesk.domain.limits import EXTERNAL_ID_BYTES
from copydesk.domain.media.entries import check_size
from copydesk.domain.media.item_states import ItemState
from copydesk.domain.media.jobs import MediaItem, entry_log, external_id_of, failure_log
from copydesk.domain.media.kinds import Kind
from copydesk.domain.media.types import MediaType, media_types
from copydesk.services.media import adding, fetching
from copydesk.services.media.received import Received
from copydesk.services.projects.projects import Project
from copydesk.storage.imports.jobs import JobItem
from copydesk.storage.media import entries
from copydesk.storage.transactions import Write


@dataclass(frozen=True)
class Step:
    log: JsonObject
    writes: list[Write] = field(default_factory=list)
    was_fetched: bool = False


class ItemImporter:
    def __init__(self, project: Project, job: JobItem, items: Sequence[Json]) -> None:
        """Looks up which of the items the library has already. A step must be committed before the next is made."""
        self._project, self._job = project, job
        self._kind = next(kind for kind in Kind if kind.plural == job.media_kind)
        names = (name for name in map(external_id_of, items) if name and len(name.encode()) <= EXTERNAL_ID_BYTES)
        self._existing = entries.by_external_ids(project.name, job.system_name, names)

    def step_for(self, given: Json) -> Step:
        try:
            check_text(given, "item")
            item = MediaItem.parse(given, root="item")
            if existing := self._existing.get(item.id or ""):
                if existing.asset.kind is not self._kind:
                    raise Invalid(f"id: The entry with this id is one of the {existing.asset.kind.plural}")
                return Step(entry_log(ItemState.SKIPPED, existing, []))
            warnings = item.warnings
            with within("mediaType"):
                media_type = media_types(self._project.config).named(item.media_type or self._kind.noun, self._kind)
            with within("metadata"):
                metadata = self._checked_metadata(item, media_type, warnings)
        except Invalid as error:
            return Step(failure_log(given, str(error)))
        try:
            return self._download(item, media_type, metadata, warnings)
        except (Invalid, TooLarge) as error:
            return Step(failure_log(given, str(error)), was_fetched=True)

    def _checked_metadata(self, item: MediaItem, media_type: MediaType, warnings: list[str]) -> JsonObject:
        given = without_nulls(item.metadata)
        warnings += (
            f'metadata.{shorten(name)}: Not a property of the media type "{media_type.handle}", and left out'
            for name in given
            if name not in media_type.fields
        )
        known = {name: value for name, value in given.items() if name in media_type.fields}
        return check_size(media_types(self._project.config).check_metadata(media_type, known))

    def _download(self, item: MediaItem, media_type: MediaType, metadata: JsonObject, warnings: list[str]) -> Step:
        with tempfile.TemporaryFile() as file:
            declared_type = fetching.fetch(item.url, self._kind, file)
            received = Received.of(file, self._kind, item.file_name, declared_type, item.name_in_url)
            entry = adding.new_entry(
                self._project,
                received,
                media_type,
                Actor("import", self._job.job_id),
                system_name=self._job.system_name,
                external_id=item.id,
                metadata=metadata,
                warnings=warnings,
            )
            # Only now, as the file's IPTC fields may supply what is required.
            with within("metadata"):
                check_required(entry.metadata, media_type.fields)
            writes = adding.store(entry, received)
        if item.id:
            self._existing[item.id] = entry
        return Step(entry_log(ItemState.SUCCESS, entry, warnings), writes, was_fetched=True)
