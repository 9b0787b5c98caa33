"""Reading a date as people and programs write it. A spelling is read only if it has one meaning: nothing is guessed."""

import calendar
import re
from datetime import UTC, date, datetime, timedelta, timezone
from typing import Literal, TypeAlias

from copydesk.domain.errors import Invalid, shorten

DateOrder: TypeAlias = Literal["dmy", "mdy"]

_LONGEST = 100
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
# Hours ahead of UTC. Names that several zones share, such as CST, IST and BST, are left out.
_ZONES = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

# The patterns are compiled when they are first needed, as most dates match the first.
_YEAR, _NAME, _DAY = r"(?P<year>\d{4})", r"(?P<name>[a-z]{3,9})\.?", r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_EITHER_ORDER = r"(?P<first>\d\d?)(?P<mark>[-/]|\. ?)(?P<second>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)"
_DATES = (
    rf"{_YEAR}(?P<mark>[-/.:])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_YEAR}-(?P<month>\d\d)$",
    rf"{_YEAR}-?(?P<day_of_year>\d{{3}})",
    rf"{_YEAR}-?w(?P<week>\d\d)(?:-?(?P<weekday>\d))?",
    _EITHER_ORDER,
    rf"(?:the )?{_DAY}(?: of |\.? |[-/.]?){_NAME}(?:,? |[-/]?){_YEAR}",
    rf"{_NAME}[ -]{_DAY}(?:, ?|[ -]){_YEAR}",
    rf"{_YEAR}[-/ ]{_NAME}[-/ ]{_DAY}",
    rf"{_NAME},? {_YEAR}$",
)
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_CLOCKS = (
    rf"(?:t|,? (?:at )?)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d){_FRACTION})?",
    # After a "T", ISO 8601 means a fraction of an hour by "10.30".
    rf",? (?:at )?(?P<hour>\d\d?)\.(?P<minute>\d\d)(?:\.(?P<second>\d\d){_FRACTION})?",
    rf"(?:t| (?!\d\d-))(?P<hour>\d\d)(?:(?P<minute>\d\d)(?:(?P<second>\d\d){_FRACTION})?)?",
    r",? (?:at )?(?P<hour>\d\d?)(?= ?[ap]\.?m)",
)
_OFFSET = r"(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d)(?::?(?P<seconds>\d\d))?)?"
_AFTER_CLOCK = rf"(?: ?(?P<half>[ap])\.?m\.?)? ?(?P<zone>[a-z]{{1,5}})?(?: ?{_OFFSET}(?: \([a-z ]+\)| [a-z]{{3,4}})?)?"
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|(?:s|nes|rs|ur)?day)?\.?,? ")
# As C's `asctime` writes it: "mar 4 10:00:00 2020".
_YEAR_LAST = re.compile(r"([a-z]{3} \d\d?)( \d\d:\d\d.*)( \d{4})")
_NUMBER = re.compile(r"[+-]?\d+(?:\.\d+)?z?")


class _Unreadable(Exception):
    """Its message goes on from the quoted date."""


def parse_moment(value: object, *, order: DateOrder | None = None) -> datetime:
    """The result has a zone only if the text has one. `order` settles dates such as 03/04/2020."""
    if type(value) in {int, float}:
        raise Invalid("Invalid type: expected a date as a string, such as 2025-01-01T10:30:00Z, and not Unix time")
    if not isinstance(value, str):
        raise Invalid("Invalid type: expected an ISO 8601 date as a string")
    try:
        moment = _moment(" ".join(value.lower().replace("\u2212", "-").split()), order)
        if moment.tzinfo:
            moment.astimezone(UTC)  # An offset can push a moment off the calendar's end.
    except _Unreadable as error:
        raise Invalid(f'"{shorten(value)}" {error}') from None
    except OverflowError:
        raise Invalid(f'"{shorten(value)}" is out of range: years go from 1 to 9999') from None
    return moment


def order_shown_by(text: str) -> DateOrder | None:
    """For a date such as 18/03/2020, the only order in which it can be read."""
    found = re.match(_EITHER_ORDER, text.strip(), re.ASCII)
    if not found or (int(found["first"]) > 12) == (int(found["second"]) > 12):
        return None
    return "dmy" if int(found["first"]) > 12 else "mdy"


def _moment(text: str, order: DateOrder | None) -> datetime:
    if _NUMBER.fullmatch(text) and not (len(text) == len("YYYYMMDD") and text.isdigit()):
        raise _Unreadable("looks like Unix time or another number: write the date as year-month-day, like 2020-04-03")
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if len(text) <= _LONGEST and text.isascii():
        if year_last := _YEAR_LAST.fullmatch(text):
            text = year_last.expand(r"\1\3\2")
        for pattern in _DATES:
            if (written := re.match(pattern, text)) and (clock := _clock_in(text[written.end() :])) is not None:
                day = _day(written, order)
                if weekday and not _WEEKDAYS[day.weekday()].lower().startswith(weekday[1]):
                    raise _Unreadable(f"names the wrong weekday: that day was a {_WEEKDAYS[day.weekday()]}")
                return datetime(day.year, day.month, day.day, tzinfo=_zone(clock)) + _time_of_day(clock)
    raise _Unreadable("is not an ISO 8601 date, such as 2025-01-01T10:30:00Z, or another date that can be read")


def _clock_in(text: str) -> dict[str, str | None] | None:
    if not text:
        return {}
    matches = (re.fullmatch(pattern + _AFTER_CLOCK, text) for pattern in _CLOCKS)
    return next((clock.groupdict() for clock in matches if clock), None)


def _day(written: re.Match[str], order: DateOrder | None) -> date:
    parts, year = written.groupdict(), int(written["year"])
    if "first" in parts:
        order = order or order_shown_by(written[0])
        day, month = int(parts["first"]), int(parts["second"])
        if len(parts["year"]) < 4 or (order is None and day != month and day <= 12):
            raise _Unreadable("is ambiguous: write the date as year-month-day, such as 2020-04-03")
        return _calendar_day(year, day, month) if order == "mdy" else _calendar_day(year, month, day)
    if "day_of_year" in parts:
        day = int(parts["day_of_year"])
        if not 1 <= day <= 365 + calendar.isleap(year):
            raise _Unreadable(f"doesn't exist: {year} has no day {day}")
        return _calendar_day(year, 1, 1) + timedelta(days=day - 1)
    if "week" in parts:
        try:
            return date.fromisocalendar(year, int(parts["week"]), int(parts["weekday"] or 1))
        except ValueError:
            raise _Unreadable(f"doesn't exist: {year} has no such week and day") from None
    month = _month_named(parts["name"]) if "name" in parts else int(parts["month"])
    return _calendar_day(year, month, int(parts.get("day", 1)))


def _month_named(name: str) -> int:
    for number, month in enumerate(_MONTHS, start=1):
        if month.lower().startswith(name):
            return number
    raise _Unreadable(f'is not an ISO 8601 date, and "{name}" is not the English name of a month')


def _calendar_day(year: int, month: int, day: int) -> date:
    if not year or not 1 <= month <= 12:
        raise _Unreadable(f"doesn't exist: there is no {f'month {month}' if year else 'year 0'}")
    days = calendar.monthrange(year, month)[1]
    if not 1 <= day <= days:
        raise _Unreadable(f"is a day that doesn't exist: {_MONTHS[month - 1]} {year} has {days} days")
    return date(year, month, day)


def _time_of_day(clock: dict[str, str | None]) -> timedelta:
    hour, minute, second = (int(clock.get(part) or 0) for part in ("hour", "minute", "second"))
    microsecond = int((clock.get("fraction") or "")[:6].ljust(6, "0"))
    half = clock.get("half")
    # 24:00 is the end of a day, and :60 is a leap second.
    is_past_midnight = (hour, minute, second, microsecond) > (24, 0, 0, 0)
    if is_past_midnight or minute > 59 or second > 60 or (half and not 1 <= hour <= 12):
        raise _Unreadable("doesn't exist: there is no such time of day")
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=min(second, 59), microseconds=microsecond)


def _zone(clock: dict[str, str | None]) -> timezone | None:
    name, sign = clock.get("zone"), clock.get("sign")
    hours, minutes, seconds = (int(clock.get(part) or 0) for part in ("hours", "minutes", "seconds"))
    if (name and (name not in _ZONES or (sign and _ZONES[name]))) or hours > 23 or max(minutes, seconds) > 59:
        raise _Unreadable("has a time zone that is unknown or ambiguous: write its offset, such as +01:00")
    if sign:
        return timezone(timedelta(hours=hours, minutes=minutes, seconds=seconds) * (-1 if sign == "-" else 1))
    return timezone(timedelta(hours=_ZONES[name])) if name else None
