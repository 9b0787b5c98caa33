"""`copydesk convert`."""

from pathlib import Path

from copydesk.domain.errors import Invalid
from copydesk.domain.json_values import JsonObject, without_nulls
from copydesk_cli.errors import CliError
from copydesk_cli.sources import formats, starter
from copydesk_cli.sources.conversion import Choices, Conversion
from copydesk_cli.sources.model import Failure
from copydesk_cli.transfer import local_files


def convert(path: Path, out: Path, choices: Choices) -> JsonObject:
    """Returns the report that --json prints. The file is written whole or not at all."""
    if out.exists() and path.exists() and out.samefile(path):
        raise CliError(f"That would overwrite {path}: give the entries another name")
    converted, failures = 0, []
    try:
        with local_files.rereadable(path) as readable, local_files.json_lines(out) as write:
            if readable.is_file() and not readable.stat().st_size:
                raise Invalid("The file is empty")
            if (source := formats.identify(readable, choices.reading)) is None:
                raise Invalid(
                    "The file is not a WordPress export, a spreadsheet, Markdown or HTML. "
                    "If it holds import entries already, `copydesk import` takes it as it is"
                )
            conversion = Conversion(source, choices, starter.config())
            for result in conversion:
                if isinstance(result, Failure):
                    failures.append(without_nulls({"place": result.place, "id": result.id, "reason": result.reason}))
                else:
                    # The images' new addresses are known only once they are uploaded.
                    write(result.with_images(dict.fromkeys(result.images.values(), "")))
                    converted += 1
    except Invalid as error:
        raise CliError(f"{path}: {error}. Nothing was written") from None
    warnings = conversion.findings.warning_lines()
    if conversion.pictures.files:
        warnings.append(f"Before importing the entries, run: copydesk media add {choices.media} --system NAME")
    return {
        "overview": {"total": converted + len(failures), "details": {"converted": converted, "failed": len(failures)}},
        "failures": failures,
        "warnings": warnings,
        "leftOut": dict(conversion.findings.left_out),
    }
