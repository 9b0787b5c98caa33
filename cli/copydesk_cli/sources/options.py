"""Checking the command line's options for a source."""

import re
from collections.abc import Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from copydesk.domain.written_dates import DateOrder
from copydesk_cli.errors import CliError
from copydesk_cli.sources.conversion import Choices
from copydesk_cli.sources.mapping import Mapping
from copydesk_cli.sources.model import Reading
from copydesk_cli.sources.sheets.columns import OWN_FIELDS

_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])([01]?\d)(?::?([0-5]\d))?", re.IGNORECASE)
_ORDERS: dict[str | None, DateOrder | None] = {None: None, "dmy": "dmy", "mdy": "mdy"}


def choices(
    *,
    columns: Sequence[str] | None = None,
    publish: bool = False,
    zone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    media: Path | None = None,
    fetch_media: bool = False,
    mapping: Path | None = None,
    extend_config: bool = False,
) -> Choices:
    if media and not media.is_dir():
        raise CliError(f"--media: {media} is not a folder")
    if (order := date_order and date_order.lower()) not in _ORDERS:
        raise CliError("--date-order must be dmy (the day first) or mdy (the month first)")
    reading = Reading(
        columns=_columns(columns or []),
        publish=publish,
        timezone=_timezone(zone) if zone else UTC,
        date_order=_ORDERS[order],
        encoding=encoding,
    )
    return Choices(reading, Mapping.load(mapping) if mapping else Mapping(), media, fetch_media, extend_config)


def _columns(given: Sequence[str]) -> dict[str, str]:
    columns = {}
    for one in given:
        name, equals, header = (part.strip() for part in one.partition("="))
        field = name.lower() if name.lower() in OWN_FIELDS else name
        if not field or not equals:
            raise CliError(f'--column takes FIELD=HEADER, such as title=Headline, and not "{one}"')
        if field in columns:
            raise CliError(f'--column names "{field}" twice')
        columns[field] = header
    return columns


def _timezone(name: str) -> tzinfo:
    if offset := _OFFSET.fullmatch(name):
        return timezone(timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)) * int(f"{offset[1]}1"))
    try:
        return UTC if name.upper() == "UTC" else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise CliError(f'--timezone: "{name}" is not known. Give a name such as Europe/Zurich, or +01:00') from None
