"""Dates as spreadsheets write them. They are put into a form that the API's own reader of dates takes."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from copydesk.domain.errors import Invalid, shorten
from copydesk.domain.instants import Instant, to_instant
from copydesk.domain.written_dates import DateOrder, order_shown_by, parse_moment
from copydesk_cli.sources.model import Reading

_EITHER_ORDER = re.compile(r"(\d\d?)([/-]|\. ?)(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_NAMED_MONTH = re.compile(
    r"(?:[^\W\d]+\.?,? )?(\d\d?)(?:\.|er|º)?[ -](?:de )?([^\W\d]+)\.?[ -](?:de )?(\d{4}|\d\d)(?![\d:])"
)
_EAST_ASIAN = re.compile(r"(\d{4})(?: ?[年년] ?|\. )(\d\d?)(?: ?[月월] ?|\. )(\d\d?)(?: ?[日일]|\.)")
# What may follow the day: the abbreviation of "year", and a time such as "à 14h05" or "14時05分".
_WORDY_TIME = re.compile(
    r"(?: ?[гr]\.)?,? ?(?:(?:à|um|om|alle|às|a las|в) )?"
    r"(?:(\d\d?) ?[:h時时시] ?(\d\d)(?:[:分분] ?(?:(\d\d)[秒초]?)?)?)?"
)
# Excel's day numbers from 1927 to 2173, where a cell has lost its date format.
_DAY_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?")
_EXCEL_DAY_ZERO = datetime.fromisoformat("1899-12-30")
_LAST_TWO_DIGIT_YEAR = 2029
# In English, German, French, Spanish, Italian, Portuguese, Dutch, Polish and Russian.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari stycznia января",
    "february februar février fevrier febrero febbraio fevereiro februari lutego февраля",
    "march märz maerz mrz mars marzo março maart mrt marca марта",
    "april avril abril aprile kwietnia апреля",
    "may mai mayo maggio maio mei maja мая",
    "june juni juin junio giugno junho czerwca июня",
    "july juli juillet julio luglio julho lipca июля",
    "august août aout agosto augustus sierpnia августа",
    "september septembre septiembre setiembre settembre setembro września сентября",
    "october oktober octobre octubre ottobre outubro października октября",
    "november novembre noviembre novembro listopada ноября",
    "december dezember décembre decembre diciembre dicembre dezembro grudnia декабря",
)


def instant_of(text: str, reading: Reading, place: str) -> Instant:
    moment = moment_of(text, reading, place)
    try:
        return to_instant(moment if moment.tzinfo else moment.replace(tzinfo=reading.timezone))
    except OverflowError:
        raise Invalid(f'"{shorten(text)}" is out of range: years go from 1 to 9999') from None


def moment_of(written: str, reading: Reading, place: str) -> datetime:
    """It has a zone only if the text has one."""
    text = " ".join(written.split())
    if _DAY_NUMBER.fullmatch(text):
        reading.findings.warn("A number of five digits was read as one of Excel's dates", place)
        return _EXCEL_DAY_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if reading.date_order is None and _is_in_doubt(text):
        raise Invalid(_doubt(text))
    plain = _plain(text.removesuffix(" Uhr"), reading, place)
    try:
        return parse_moment(plain, order=reading.date_order)
    except Invalid as error:
        raise Invalid(str(error).replace(shorten(plain), shorten(text), 1)) from None


def order_of(texts: Iterable[str]) -> DateOrder | None:
    """The order that a column's dates settle. Raises `Invalid` if they need one and settle none, or both."""
    settled: dict[DateOrder, str] = {}
    in_doubt = None
    for text in texts:
        if order := order_shown_by(text):
            settled.setdefault(order, text)
        elif _is_in_doubt(text):
            in_doubt = in_doubt or text
    if in_doubt and len(settled) != 1:
        mixed = f', and the column has both "{settled["dmy"]}" and "{settled["mdy"]}"' if settled else ""
        raise Invalid(_doubt(in_doubt, mixed))
    return next(iter(settled)) if len(settled) == 1 else None


def _is_in_doubt(text: str) -> bool:
    numbers = {int(parts[1]), int(parts[3])} if (parts := _EITHER_ORDER.match(text)) else set()
    return len(numbers) == 2 and numbers <= set(range(1, 13))


def _doubt(text: str, more: str = "") -> str:
    return f'"{shorten(text)}" may have the day or the month first{more}: give --date-order dmy or --date-order mdy'


def _plain(text: str, reading: Reading, place: str) -> str:
    """With the year in full, and the month as a number."""

    def in_full(year: str) -> int:
        if len(year) > 2:
            return int(year)
        reading.findings.warn("A year of two digits was read as one from 1930 to 2029, as Excel does", place)
        return _LAST_TWO_DIGIT_YEAR - (_LAST_TWO_DIGIT_YEAR - int(year)) % 100

    if parts := _EITHER_ORDER.match(text):
        day = f"{parts[1]}/{parts[3]}/{in_full(parts[4]):04}"
    elif (parts := _NAMED_MONTH.match(text)) and (month := _month_number(parts[2])):
        day = f"{in_full(parts[3]):04}-{month}-{parts[1]}"
    elif parts := _EAST_ASIAN.match(text):
        day = "-".join(parts.groups())
    else:
        return text
    rest = text[parts.end() :]
    if time := _WORDY_TIME.fullmatch(rest):
        rest = f" {time[1]}:{time[2]}:{time[3] or '00'}" if time[1] else ""
    return day + rest


def _month_number(name: str) -> int | None:
    """A name may be cut short, while it fits only one month."""
    fitting = [number for number, names in enumerate(_MONTHS, 1) if f" {name.lower()}" in f" {names}"]
    return fitting[0] if len(fitting) == 1 and len(name) >= 3 else None
