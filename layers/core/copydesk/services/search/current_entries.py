"""The entries that subjects should have, from what the table holds now."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from copydesk.domain.documents.reading import ReadOptions
from copydesk.domain.files.records import File, Version
from copydesk.domain.media.references import references_of_media
from copydesk.domain.search import entries, file_formats
from copydesk.domain.search.entries import Entry
from copydesk.domain.search.plain_text import passages_in_file
from copydesk.domain.search.plans import plan_for
from copydesk.domain.search.subjects import Kind, Subject
from copydesk.services.documents import reading
from copydesk.services.projects.projects import Project
from copydesk.storage.documents import heads, revisions
from copydesk.storage.files import file_items, types
from copydesk.storage.media import entries as media_entries
from copydesk.storage.search import file_contents
from copydesk.telemetry import logger

# What one call to the table can read.
_AT_ONCE = 100
# What is read for one commit stops here, to bound the indexer's time and memory.
MOST_CHARACTERS = 30_000_000


class Changes:
    """Subjects, and the entries that they now have: none, if they are gone."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.subjects: list[Subject] = []
        self.entries: list[Entry] = []
        self._characters = 0

    def read(self, subjects: Sequence[Subject]) -> list[Subject]:
        """Returns those that it had no room for. It always takes some."""
        left: list[Subject] = []
        for start in range(0, len(subjects), _AT_ONCE):
            for kind, read in _READERS.items():
                if some := [one for one in subjects[start : start + _AT_ONCE] if one.kind is kind]:
                    left += some if self.is_full else self._take(some, read(self._project, [one.id for one in some]))
        return left

    @property
    def is_full(self) -> bool:
        return self._characters >= MOST_CHARACTERS

    def _take(self, subjects: list[Subject], found: Iterable[Entry]) -> list[Subject]:
        """`found` is in the order of `subjects`."""
        taken = len(subjects)
        for entry in found:
            if self.is_full and entry.subject != self.entries[-1].subject:
                taken = subjects.index(entry.subject)
                break
            self.entries.append(entry)
            self._characters += entry.characters
        self.subjects += subjects[:taken]
        return subjects[taken:]


def file_passages(project: str, files: Sequence[File]) -> Iterator[tuple[Version, list[str]]]:
    """The text in the newest version of each file that is indexed."""
    mimetypes = {one.id: one.mimetype for one in types.get(project).types} if files else {}
    texts = [file for file in files if file_formats.is_text(mimetypes.get(file.type_id, ""))]
    for version, data in file_contents.newest(project, texts):
        yield version, passages_in_file(data, is_markup=file_formats.is_markup(mimetypes[version.file.type_id]))


def _of_documents(project: Project, ids: list[str]) -> Iterator[Entry]:
    viewer = reading.viewer(project, ReadOptions(ignoreComponentConditions=True))
    documents = heads.get_many(project.name, map(int, ids)).values()
    wanted = [(one, version, roles) for one in documents for version, roles in entries.roles_by_body(one).items()]
    bodies = revisions.bodies((document, version) for document, version, _ in wanted)
    for (document, _, roles), body in zip(wanted, bodies, strict=True):
        try:
            if body is not None:
                yield entries.document_entry(viewer, document, body, roles)
        except Exception:  # noqa: BLE001
            # Another try would fail alike, and hold up the whole project's index.
            logger.exception("document not indexed", project=project.name, document=document.id)


def _of_files(project: Project, ids: list[str]) -> Iterator[Entry]:
    for version, passages in file_passages(project.name, file_items.get_many(project.name, map(int, ids))):
        yield entries.file_entry(plan_for(project.config), version.file, passages)


def _of_media(project: Project, ids: list[str]) -> Iterator[Entry]:
    return map(entries.media_entry, filter(references_of_media, media_entries.get_many(project.name, ids).values()))


_READERS: dict[Kind, Callable[[Project, list[str]], Iterator[Entry]]] = {
    Kind.DOCUMENT: _of_documents,
    Kind.FILE: _of_files,
    Kind.MEDIA: _of_media,
}
