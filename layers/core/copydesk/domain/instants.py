"""Moments in time, kept in the form in which they go out. That form also sorts, before 1970 too."""

from datetime import UTC, datetime, timedelta
from typing import NewType

from copydesk.domain.written_dates import parse_moment

__all__ = ["Instant", "parse_instant", "parse_moment", "plus_seconds", "seconds_between", "to_datetime", "to_instant"]

Instant = NewType("Instant", str)


def to_instant(moment: datetime) -> Instant:
    in_utc = moment.astimezone(UTC) if moment.tzinfo else moment
    return Instant(in_utc.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z")


def to_datetime(instant: Instant) -> datetime:
    return datetime.fromisoformat(instant)


def parse_instant(value: object) -> Instant:
    """Reads any date that has only one meaning. With no zone it is UTC."""
    return to_instant(parse_moment(value))


def plus_seconds(instant: Instant, seconds: float) -> Instant:
    return to_instant(to_datetime(instant) + timedelta(seconds=seconds))


def seconds_between(start: Instant, end: Instant) -> float:
    return (to_datetime(end) - to_datetime(start)).total_seconds()
