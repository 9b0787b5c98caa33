"""Importing a file by its document's external id: the document, the file and the version commit together."""

from dataclasses import dataclass, replace

from copydesk import clock
from copydesk.domain import limits as document_limits
from copydesk.domain.documents.document import Actor, Document
from copydesk.domain.errors import within
from copydesk.domain.files import filenames, limits, metadata
from copydesk.domain.files.records import File, Imported, Version
from copydesk.domain.files.types import FileType, FileTypes
from copydesk.domain.json_values import JsonObject
from copydesk.domain.search import file_formats
from copydesk.domain.shapes import check_name
from copydesk.services.files import contents, documents, filing, finding, versions
from copydesk.services.files.payloads import Payload, Source
from copydesk.services.projects.projects import Project
from copydesk.storage import transactions
from copydesk.storage.documents import heads, identities
from copydesk.storage.files import file_items, import_targets, metadata_items, receipts, types, version_items
from copydesk.storage.files.content_items import ContentItem
from copydesk.storage.files.metadata_items import MetadataItem
from copydesk.storage.files.objects import S3Object
from copydesk.storage.transactions import Write


@dataclass(frozen=True)
class FileImport:
    project: Project
    name: finding.Name
    type_name: str
    source: Source
    actor: Actor
    allow_new_document: bool
    as_latest_version: bool
    filename: str | None = None
    # The external id comes from a file's name, so other encodings of its accents match too.
    normalize_id: bool = False
    # With this, a repeat gets the first answer and changes nothing, whatever came in between.
    once: str | None = None


@dataclass(frozen=True)
class _Target:
    """The file that an import goes to, and the writes that create it and its document if they are new."""

    file: File
    file_type: FileType
    writes: list[Write]
    metadata: MetadataItem | None = None


def import_object(
    project: Project,
    external_id: str,
    type_name: str,
    source: S3Object,
    *,
    actor: Actor,
    once: str,
    filename: str | None = None,
) -> JsonObject:
    """Imports a dropped object as its file's latest version."""
    request = FileImport(
        project,
        finding.Name(external_id),
        type_name,
        Source(source.open, limits.DROP_BYTES),
        actor,
        allow_new_document=True,
        as_latest_version=True,
        filename=filename,
        normalize_id=True,
        once=once,
    )
    return import_file(request)


def import_file(request: FileImport) -> JsonObject:
    project = request.project.name
    if answer := _earlier_answer(request):
        return answer
    # Whatever can refuse the import comes before anything is stored.
    metadata.check_filename(request.filename or "")
    if request.normalize_id:
        request = replace(request, name=finding.as_spelled(project, request.name))
    target = _locate(request)
    payload = Payload.measure(request.source)
    if request.filename and payload.is_unpacked:
        request = replace(request, filename=filenames.unpacked(request.filename))
    content = contents.store(project, payload)
    tries = clock.Tries("import this file")
    while tries.another():
        if tries.is_retry:
            if answer := _earlier_answer(request):
                return answer
            content = contents.store(project, payload, content)
            target = _locate(request)
        imported, writes = _plan(request, target, payload.sha, content)
        if not writes or transactions.try_commit(*writes):
            return imported.as_json()


def _earlier_answer(request: FileImport) -> JsonObject | None:
    return receipts.get(request.project.name, request.once) if request.once else None


def _plan(request: FileImport, target: _Target, sha: str, content: ContentItem) -> tuple[Imported, list[Write]]:
    file = target.file
    is_indexed = file_formats.is_indexed(target.file_type.mimetype, content.size)
    notes: list[Write] = []
    entries = metadata_items.entries_of(target.metadata)
    if request.filename and entries.get(metadata.FILENAME) != request.filename:
        named = {**entries, metadata.FILENAME: request.filename}
        notes.append(metadata_items.replace(metadata_items.of_file(file.project, file.number), target.metadata, named))

    if match := _match(file, sha, latest_only=request.as_latest_version):
        imported = Imported(match, is_new=False, is_indexed=is_indexed)
        # Nothing may be noted under a file that was deleted meanwhile.
        writes = [file_items.check_unchanged(file)] if notes or request.once else []
    else:
        version, writes = versions.appending(file, sha, content)
        imported = Imported(version, is_new=True, is_indexed=is_indexed)
    if request.once:
        notes.append(receipts.put(file.project, request.once, imported.as_json(), clock.now()))
    return imported, [*target.writes, *writes, *notes]


def _match(file: File, sha: str, *, latest_only: bool) -> Version | None:
    if not latest_only:
        return version_items.newest_with(file, sha) if file.stamp else None
    latest = version_items.latest(file)
    return latest if latest and latest.sha == sha else None


def _locate(request: FileImport) -> _Target:
    project, name = request.project.name, request.name
    tries = clock.Tries("find this document")
    while tries.another():
        identity = finding.identity_of(project, name.external_id)
        document_id = name.pick(identity.owners, to_create=request.allow_new_document)
        if document_id is None:
            return _in_new_document(request, identity)
        document, slots, seen = import_targets.document_slots_and_types(project, document_id)
        # A rename, a move or a deletion may have come between the reads. Then they are all made again.
        if document is None or document.external_id != name.external_id:
            finding.check_moved_on(identity, name, document_id)
            continue
        if target := _in_document(document, slots, seen, seen.named(request.type_name).id):
            return target


def _in_new_document(request: FileImport, identity: identities.Identity) -> _Target:
    if not request.allow_new_document:
        raise request.name.not_found()
    with within("externalId"):
        check_name(request.name.external_id, document_limits.EXTERNAL_ID_BYTES)
    seen = types.get(request.project.name)
    type_id = seen.named(request.type_name).id
    document = documents.new_document(request.project, identity, request.actor, request.name.system_name)
    file = filing.new_file(document, type_id)
    return _Target(
        file, seen.with_id(type_id), [*documents.creation(document, identity), *filing.placement(file, {}, seen)]
    )


def _in_document(document: Document, slots: file_items.Slots, seen: FileTypes, type_id: int) -> _Target | None:
    if type_id not in slots:
        file = filing.new_file(document, type_id)
        return _Target(
            file, seen.with_id(type_id), [heads.check_exists(document), *filing.placement(file, slots, seen)]
        )
    existing, file_metadata = import_targets.file_and_metadata(document.project, slots[type_id])
    if existing is None or (existing.document_id, existing.type_id) != (document.id, type_id):
        return None
    return _Target(existing, seen.with_id(type_id), [], file_metadata)
