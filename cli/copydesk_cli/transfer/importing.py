"""Importing a file of entries, and sending the entries that a source was converted to."""

import secrets
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from copydesk.domain.errors import Invalid
from copydesk.domain.imports.entries import JobOptions
from copydesk.domain.imports.logs import overview
from copydesk.domain.imports.retracted_later import last_retractions
from copydesk.domain.json_values import Json, JsonObject, without_nulls
from copydesk.entry_files.reader import Reader, Record
from copydesk_cli import output
from copydesk_cli.api import Api
from copydesk_cli.errors import CliError
from copydesk_cli.transfer import local_files
from copydesk_cli.transfer.batches import FAILURE_KEY, batches, external_id_of
from copydesk_cli.transfer.jobs import Importer
from copydesk_cli.transfer.progress import progress_bar
from copydesk_cli.transfer.targets import Targets


@dataclass
class _Tally:
    save_failure: Callable[[Json], None] | None
    counts: Counter[str] = field(default_factory=Counter)
    created: int = 0
    replaced: int = 0
    failures: list[JsonObject] = field(default_factory=list)
    # By their text, each with its first entry: a fault in a converter gives every entry the same warning.
    warnings: dict[str, JsonObject] = field(default_factory=dict)
    targets: Targets = field(default_factory=Targets)

    def add(self, record: Record, place: JsonObject, log: JsonObject) -> None:
        self.counts[log["state"]] += 1
        self.created += bool(log.get("created"))
        self.replaced += log["state"] in {"updated", "published"} and not log.get("created")
        where = place | without_nulls({"id": external_id_of(record)})
        for warning in log.get("warnings", []):
            self.warnings.setdefault(warning, where | {"warning": warning, "count": 0})["count"] += 1
        if log["state"] != "failed":
            self.targets.add(record)
            return
        self.failures.append(where | {"reason": log["reason"]})
        if self.save_failure:
            self.save_failure(_for_mending(record, place | {"reason": log["reason"]}))


def import_file(
    api: Api, path: Path, *, system: str | None, dry_run: bool, failures_path: Path | None, encoding: str | None = None
) -> JsonObject:
    """Returns the report that --json prints. Raises `Invalid` if the file is refused."""
    reader, envelope = Reader.begin(local_files.opener(path), encoding)
    options = job_options(envelope, system, dry_run)
    retractions: dict[str, int] = {}

    def note_retraction(index: int, record: Record) -> None:
        retractions.update(dict.fromkeys(last_retractions([record.entry]), index))

    # This also finds a cut-off file, before anything is sent.
    total = reader.count(note_retraction, holding=b"unpublish")
    report = send_records(api, reader, total, options, failures_path, lambda line: {"line": line}, retractions)
    return report | {"warnings": reader.warnings if total else ["The file holds no entries"]}


def send_records(
    api: Api,
    records: Iterable[Record],
    total: int,
    options: JobOptions,
    failures_path: Path | None,
    place_of: Callable[[int], JsonObject],
    retractions: dict[str, int] | None = None,
) -> JsonObject:
    """`place_of` turns a record's line into what tells the user where it is."""
    run = options.run or f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
    envelope = options.model_dump(by_alias=True, exclude_defaults=True) | {"run": run}
    with ExitStack() as resources:
        tally = _Tally(resources.enter_context(local_files.json_lines(failures_path)) if failures_path else None)
        show_progress = resources.enter_context(progress_bar("Checking" if options.dry_run else "Importing", total))
        importer = Importer(api, envelope, show_progress)
        try:
            for record, log in importer.run(batches(records, retractions)):
                tally.add(record, place_of(record.line), log)
        except (CliError, Invalid) as error:
            if not importer.job_ids:
                raise CliError(str(error)) from None
            raise CliError(
                f"{error}. The import stopped part of the way, as the run {run}: it is safe to run it again"
            ) from None

    return {
        "systemName": options.system_name,
        "run": run,
        "dryRun": options.dry_run,
        "overview": overview(tally.counts.total(), tally.counts),
        "created": tally.created,
        "replaced": tally.replaced,
        "failures": tally.failures,
        "entryWarnings": list(tally.warnings.values()),
        "missingTargets": tally.targets.missing(api, options.system_name),
        "jobs": importer.job_ids,
    }


def job_options(envelope: JsonObject, system: str | None, dry_run: bool) -> JobOptions:
    given = without_nulls(envelope)
    if system is None and "systemName" not in given:
        raise CliError("Say where these documents come from with --system NAME, such as --system old-site")
    if system is not None and given.get("systemName", system) != system:
        output.warn(f'Warning: --system overrules the file\'s own systemName, "{given["systemName"]}"')
    return JobOptions.parse(given | without_nulls({"systemName": system, "dryRun": dry_run or None}))


def _for_mending(record: Record, note: JsonObject) -> JsonObject:
    """The entry with a note, which the next import takes off again. What is no entry goes inside the note."""
    if isinstance(record.entry, dict):
        return {FAILURE_KEY: note} | record.entry
    return {FAILURE_KEY: note | without_nulls({"text": record.text, "value": record.entry})}
