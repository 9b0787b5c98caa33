"""`copydesk import`.

A source is converted into a temporary file first. So a damaged source, or a config that lacks something, is refused
before anything is sent, and the images are in the library before the entries that name them.
"""

import itertools
import pickle
import tempfile
from collections.abc import Iterator
from http import HTTPStatus
from pathlib import Path
from typing import IO

from copydesk.domain.errors import Invalid
from copydesk.domain.imports.entries import JobOptions
from copydesk.domain.json_values import JsonObject, dump_json
from copydesk.domain.projects.config.rules import Config
from copydesk.entry_files.reader import Record
from copydesk_cli.api import DOCUMENTS, Api, Refused
from copydesk_cli.errors import CliError
from copydesk_cli.media.fetching import fetch_addresses
from copydesk_cli.media.uploading import LocalFile, upload_files
from copydesk_cli.sources import retractions, starter
from copydesk_cli.sources.conversion import Choices, Conversion, Converted
from copydesk_cli.sources.formats import Source, identify
from copydesk_cli.sources.model import Failure, Reading
from copydesk_cli.sources.needs import Extension
from copydesk_cli.transfer import local_files, retries
from copydesk_cli.transfer.importing import import_file, job_options, send_records

_CONFIG = f"{DOCUMENTS}/projectConfig"


def import_path(
    api: Api, path: Path, choices: Choices, *, system: str | None, dry_run: bool, failures_path: Path | None
) -> JsonObject:
    """Takes a source or a file of entries. Returns the report that --json prints."""
    if failures_path and failures_path.exists() and path.exists() and failures_path.samefile(path):
        raise CliError(f"--failures would overwrite {path}: give it another name")
    encoding = choices.reading.encoding
    try:
        with local_files.rereadable(path) as readable:
            if source := identify(readable, choices.reading):
                return import_source(api, source, choices, job_options({}, system, dry_run), failures_path)
            if choices != Choices(Reading(encoding=encoding)):
                raise Invalid(
                    "The file is not a WordPress export, a spreadsheet, Markdown or HTML. "
                    "If it holds JSON entries, leave out the options for converting, such as --publish and --media"
                )
            return import_file(
                api, readable, system=system, dry_run=dry_run, failures_path=failures_path, encoding=encoding
            )
    except Invalid as error:
        raise CliError(f"{path}: {error}. Nothing was imported") from None


def import_source(
    api: Api, source: Source, choices: Choices, options: JobOptions, failures_path: Path | None = None
) -> JsonObject:
    """Raises `Invalid` if the source is refused."""
    config = _project_config(api, needed=choices.extend_config)
    conversion = Conversion(source, choices, config or starter.config(), uploads=True)
    findings, places = conversion.findings, []
    with tempfile.TemporaryFile() as spool:
        for result in conversion:
            pickle.dump(result, spool)
            places.append(result.place)
        if config is None:
            findings.warn("The token may not read the project's config, so it was not checked beforehand")
        added = (
            _prepare_config(api, Extension(config, conversion.needs, choices.mapping), choices, options)
            if config
            else []
        )
        stored = {} if options.dry_run else _store_images(api, options.system_name, conversion)
        retracted = retractions.to_retract(api, options.system_name, findings.withheld)
        spool.seek(0)
        # Retractions go first, so that a schedule can't publish the text that follows them.
        records = itertools.chain(
            (Record(-number, retractions.entry(name)) for number, name in enumerate(retracted, 1)),
            _records(spool, len(places), stored),
        )

        def place_of(line: int) -> JsonObject:
            return {"place": places[line] if line >= 0 else "a retraction"}

        report = send_records(api, records, len(retracted) + len(places), options, failures_path, place_of)
    return report | {
        "warnings": findings.warning_lines() + ([] if places else ["The source holds no articles"]),
        "leftOut": dict(findings.left_out),
        "retracted": retracted,
        "images": len(stored),
        "addedToConfig": added,
    }


def _project_config(api: Api, *, needed: bool) -> Config | None:
    try:
        return Config(retries.get(api, _CONFIG))
    except Refused as error:
        if needed or error.response.status_code != HTTPStatus.FORBIDDEN:
            raise
        return None


def _prepare_config(api: Api, extension: Extension, choices: Choices, options: JobOptions) -> list[str]:
    """Returns what was added."""
    problems = []
    if extension.conflicts:
        problems.append(
            f"The project's config doesn't fit the source: {'; '.join(extension.conflicts)}. "
            "Change the config, or choose other types and components with --mapping FILE"
        )
    if extension.additions and (problems or options.dry_run or not choices.extend_config):
        how = "a run without --dry-run" if choices.extend_config and options.dry_run else "--extend-config"
        problems.append(
            f"The project's config lacks: {', '.join(extension.additions)}. "
            f"Add them with {how}, or map them to the project's own names with --mapping FILE"
        )
    if problems:
        raise CliError(". ".join([*problems, "Nothing was imported"]))
    if extension.additions:
        body = dump_json({"channelConfig": extension.config})
        answer = api.json("POST", _CONFIG, content=body, headers={"Content-Type": "application/json"})
        if not answer["ok"]:
            causes = (one["message"] for one in (*answer.get("schemaErrors", []), *answer.get("violations", [])))
            raise CliError(f"The extended config was refused: {'; '.join(causes)}. Nothing was imported")
    return extension.additions


def _store_images(api: Api, system: str, conversion: Conversion) -> dict[str, str]:
    """The new address of each image that is now in the library. The others keep their old one."""
    files = [LocalFile(path, external_id) for external_id, path in conversion.pictures.files.items()]
    results = upload_files(api, system, files, "image") if files else []
    results += fetch_addresses(api, system, conversion.pictures.urls) if conversion.pictures.urls else []
    for result in results:
        if result.url is None:
            conversion.findings.leave_out("images that could not be stored", result.external_id)
            conversion.findings.warn(f"The image keeps its old address. {result.reason}", result.external_id)
    return {result.external_id: result.url for result in results if result.url}


def _records(spool: IO[bytes], count: int, stored: dict[str, str]) -> Iterator[Record]:
    for number in range(count):
        # The file has no name, and only this process has written to it.
        result: Converted | Failure = pickle.load(spool)
        if isinstance(result, Failure):
            yield Record(number, {"id": result.id} if result.id else None, problem=result.reason)
        else:
            yield Record(number, result.with_images(stored))
