"""One cell as a date, a time of day, or both."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.calendars import EPOCH, full_year
from verified_jrp.tables.cells import PLAIN_FORMS, Cell, text_of
from verified_jrp.tables.month_names import date_in_words, month_called

_NOT_A_DATE = "is not a date like 2024-03-31 or 31 Mar 2024 14:30"
_COMPACT = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[T _]?([0-2]\d)([0-5]\d)([0-5]\d)?([.Z+-].*)?)?"
)
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,6})(?::(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d{1,30}))?)?(?![\d:])|(?= ?[ap]\.? ?m\b))"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?| ?(?:uhr|h|hrs)\b)?"
    r"(?: ?(?P<zone>(?:UTC|GMT)? ?[+-]\d{1,2}(?::?\d\d)?(?!\d)"
    r"|[a-z]+(?:/[\w+-]+)+|(?-i:z|[A-Z]{1,5})\b)"
    r"(?: ?\(.*\)|\[.*\]| (?-i:[A-Z]{3,5})$)?)?",
    re.ASCII | re.IGNORECASE,
)
_BEFORE_CLOCK = re.compile(r"(?<=\d{4}):(?=\d\d:)|(?<=\d)[Tt_](?=\d)")
_DOTTED_CLOCK = re.compile(r"(?<=\d )(\d\d?)\.(\d\d)\.(\d\d)\b")
_EIGHT_DIGITS = re.compile(r"(\d{4})(\d\d)(\d\d)")
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d{1,4})[.日일]?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PERIODS = (
    rf"{_YEAR}(?:[-/ ]|[-/ ]?M| ?[年년] ?)(?P<month>\d\d?)[月월]?",
    rf"(?P<month>\d\d?)[-/]{_YEAR}",
    rf"(?P<month>[^\W\d]+)\.?(?: de |[-/, ]*){_YEAR}",
    rf"{_YEAR}[-/ ]*(?P<month>[^\W\d]+)",
    rf"{_YEAR}[-/ ]?(?:[CK]?W|wk|week) ?(?P<week>\d\d?)",
    rf"(?:[CK]?W|wk|week) ?(?P<week>\d\d?)[-/, ]+{_YEAR}",
    rf"{_YEAR}[-/ ]?Q(?P<quarter>[1-4])",
    rf"Q(?P<quarter>[1-4])[-/ ]?{_YEAR}",
)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])([01]?\d)(?::?([0-5]\d))?", re.IGNORECASE)
_HOURS_EAST = {
    **{"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1},
    **{"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}


class Days(NamedTuple):
    """A date as days since 1970 in each order that can read it.

    `year_first` is set only where two-digit years leave that order possible too.
    """

    day_first: int | None
    month_first: int | None
    year_first: int | None = None


class Stamp(NamedTuple):
    """What a cell says: a date, the seconds since midnight, and a zone. Each may be missing."""

    days: Days | None
    clock: Rational | None
    zone: str | None


def stamp_in(cell: Cell) -> Stamp:
    """Read a cell, without choosing between day and month.

    >>> stamp = stamp_in("2/1/1970 1:00 pm +01:00")
    >>> stamp.days, str(stamp.clock), stamp.zone
    (Days(day_first=1, month_first=31, year_first=None), '46800', '+01:00')
    """
    text = _respelled(text_of(cell))
    match = _CLOCK.search(text)
    if match is None:
        return Stamp(_days(text), None, None)
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip(" ,-")
    clock = _clock(match)
    if rest and clock > 86_400:
        raise InputError("has no such time of day")
    return Stamp(_days(rest) if rest else None, clock, match["zone"])


def stamp_as(cell: Cell, date_format: str) -> Stamp:
    """Read a cell as `strptime` does. A time of day may follow a format that has none.

    >>> stamp_as("70.01.02 00:01", "%y.%m.%d").days.day_first
    1
    """
    text, codes = text_of(cell), set(re.findall("%(.)", date_format))
    # Without a weekday, strptime passes over the number of a week.
    monday = bool(codes & set("UWV")) and not codes & set("aAwud")
    ending = _CLOCK.search(text) if len(text) <= 100 and not codes & set("HIXc") else None
    for spelled, clock in ((text, None), *([(text[: ending.start()], ending)] if ending else ())):
        with suppress(ValueError):
            found = datetime.strptime(spelled.strip() + "|1" * monday, date_format + "|%u" * monday)
            day = (found.date() - EPOCH.date()).days
            days = Days(day, day) if codes & set("YyGmbBdjxc") else None
            if clock is None:
                seconds = found.hour * 3600 + found.minute * 60 + found.second
                fine = seconds + Rational(found.microsecond, 10**6)
                return Stamp(days, fine, found.strftime("%z") or None)
            if clock.end() == len(text):
                return Stamp(days, _clock(clock), clock["zone"])
    raise InputError(f"does not fit --date-format {quote(date_format)}")


def require_format(date_format: str) -> None:
    """Refuse a format that no cell could fit."""
    try:
        datetime.strptime("", date_format)
    except re.error:
        pass
    except ValueError as error:
        if "%" in date_format and "does not match" in str(error):
            return
    raise InputError(
        f"--date-format {quote(date_format)} is not a format for strptime, like '%d.%m.%y %H:%M'"
    )


def period_in(cell: Cell) -> int:
    """The first day, counted from 1970, of a month, a quarter or an ISO week.

    >>> [period_in(cell) for cell in ("1970-02", "Feb 1970", "1970-W02", "Q2 1970")]
    [31, 31, 4, 90]
    """
    text = text_of(cell)[:100].translate(PLAIN_FORMS)
    for pattern in _PERIODS:
        if match := re.fullmatch(pattern, text, re.IGNORECASE):
            (unit,) = match.groupdict().keys() - {"year"}
            year, part = int(match["year"]), match[unit]
            number = int(part) if part.isdecimal() else month_called(part) or 0
            with suppress(ValueError):
                if unit == "week":
                    return (date.fromisocalendar(year, number, 1) - EPOCH.date()).days
                month = number if unit == "month" else 3 * number - 2
                return (date(year, month, 1) - EPOCH.date()).days
    raise InputError("is not a month, a week or a quarter, as the other rows are")


@lru_cache(maxsize=256)
def zone_called(name: str) -> tzinfo:
    """The zone with an offset, a common abbreviation or a name such as Europe/Oslo."""
    if offset := _OFFSET.fullmatch(name):
        sign, hours, minutes = offset.groups("0")
        return timezone(int(f"{sign}1") * timedelta(hours=int(hours), minutes=int(minutes)))
    if (east := _HOURS_EAST.get(name.upper())) is not None:
        return timezone(timedelta(hours=east)) if east else UTC
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, OSError, ValueError):
        raise InputError(
            f"has the unknown time zone {quote(name)}, not one like +01:00 or Europe/Oslo"
        ) from None


def _respelled(text: str) -> str:
    """With a space before the time of day, and with the signs that 20240331 and 14.30.00 lack."""
    if len(text) > 100:
        raise InputError(_NOT_A_DATE)
    text = " ".join(text.translate(PLAIN_FORMS).split())
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second, rest = compact.groups("")
        return f"{year}-{month}-{day}" + f" {hour}:{minute}:{second or '00'}{rest}" * bool(hour)
    text = _BEFORE_CLOCK.sub(" ", text)
    return _DOTTED_CLOCK.sub(r"\1:\2:\3", text) if ":" not in text else text


def _clock(match: re.Match[str]) -> Rational:
    hour = int(match["hour"])
    if half := match["half"]:
        if hour > 12:
            raise InputError("has no such time of day")
        hour = hour % 12 + 12 * (half in "pP")
    whole = hour * 3600 + int(match["minute"] or 0) * 60 + int(match["second"] or 0)
    digits = match["fraction"]
    return whole + (Rational(int(digits), 10 ** len(digits)) if digits else ZERO)


@lru_cache(maxsize=4096)
def _days(text: str) -> Days:
    match = _THREE_NUMBERS.fullmatch(_WEEKDAY.sub("", text)) or _EIGHT_DIGITS.fullmatch(text)
    if match is None:
        if (named := date_in_words(text)) is None:
            raise InputError(_NOT_A_DATE)
        return Days(day := (named - EPOCH.date()).days, day)
    a, b, c = match.groups()
    if len(a) == 4:
        days = Days(ordinal := _day(a, b, c), ordinal)
    else:
        padded = len(a) == len(b) == len(c) == 2
        days = Days(_day(c, b, a), _day(c, a, b), _day(a, b, c) if padded else None)
    if days.day_first is None and days.month_first is None:
        raise InputError("is not a day of the calendar")
    return days


def _day(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    try:
        found = date(int(year) if len(year) == 4 else full_year(int(year)), int(month), int(day))
    except ValueError:
        return None
    return (found - EPOCH.date()).days
