"""Looking up the images and videos that a run of import entries names."""

from collections.abc import Iterable, Mapping

from copydesk.domain.documents.document import Document
from copydesk.domain.imports.entries import Entry
from copydesk.domain.limits import EXTERNAL_ID_BYTES
from copydesk.domain.media.in_documents import Known, Use, uses
from copydesk.domain.media.types import restricts_media
from copydesk.services.projects.projects import Project
from copydesk.storage.media import entries


class MediaInEntries:
    def __init__(
        self, project: Project, system_name: str, run: Iterable[Entry], documents: Mapping[str, Document]
    ) -> None:
        """`documents` are those that exist, by external id. If no entry names any media, nothing is read."""
        self._config = config = project.config
        self._uses: dict[str, tuple[str, list[Use]]] = {}
        for entry in run:
            content_type = entry.content_type or (documents[entry.id].content_type if entry.id in documents else "")
            self._uses[entry.id] = content_type, list(uses(entry, content_type, config))
        # A value that has its address needs its entry only for `allowedMediaTypes`.
        wanted = [
            use
            for content_type, of_entry in self._uses.values()
            for use in of_entry
            if not use.has_address or restricts_media(config, content_type)
        ]
        self._known = Known(
            project.library,
            system_name,
            entries.get_many(project.name, filter(None, (use.media_id for use in wanted))),
            entries.by_external_ids(project.name, system_name, filter(None, map(_usable_external_id, wanted))),
        )

    def fill_in(self, entry: Entry) -> Entry:
        """The entry with its images and videos as they are to be stored. Raises `Invalid` if it has to fail."""
        content_type, of_entry = self._uses[entry.id]
        return self._known.filled_in(entry, of_entry, content_type, self._config)


def _usable_external_id(use: Use) -> str | None:
    """A longer one names nothing, and would not fit into a key."""
    return use.external_id if len((use.external_id or "").encode()) <= EXTERNAL_ID_BYTES else None
