"""A log's column of times: dates, plain numbers, or dates written as numbers."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from math import floor
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from verified_jrp.model.errors import InputError, plain, quote
from verified_jrp.tables.calendars import EPOCH, TimeUnit
from verified_jrp.tables.cells import (
    Cell,
    Column,
    Convention,
    Duration,
    NumberReader,
    Readings,
    read_each,
    settle,
    text_of,
)
from verified_jrp.tables.contents import NO_DAY, kind_among, kind_of
from verified_jrp.tables.dates import Stamp, period_in, stamp_as, stamp_in, zone_called
from verified_jrp.tables.remarks import Remarks

_DAY = 86_400
_SECOND = timedelta(seconds=1)
_SERIAL_OF_1904 = 1462
_SERIAL_OF_1970 = 25_569
_ORDER = Convention("--day-first", "--month-first")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_NUMBERED_PERIOD = re.compile(r"((?:19|20)\d\d)\.?(0[1-9]|[1-4]\d|5[0-3])|(\d\d)\.((?:19|20)\d\d)")
_TYPED_DATE = re.compile(r"\d{4}-\d\d-\d\d(?: \d\d:|$)")
_HEADED_DATE = re.compile("date|datum|fecha", re.IGNORECASE)


class Times(NamedTuple):
    """A column's times, with `form` saying in words what they were taken for.

    If `dated` they are seconds since 1970, if only `in_seconds` they are seconds since a midnight,
    and otherwise they are the column's own numbers.
    """

    readings: Readings[Rational]
    form: str = "dates"
    in_seconds: bool = True
    dated: bool = True
    zone: tzinfo | None = None


class TimeOptions(NamedTuple):
    """What the user and the file say about the times."""

    unit: TimeUnit | None = None
    zone: tzinfo | None = None
    day_first: bool | None = None
    date_format: str | None = None
    typed: bool = False  # the table has cells that are dates by their type, and come as ISO text
    from_1904: bool = False


def read_times(column: Column, numbers: NumberReader, options: TimeOptions) -> Times:
    """Read the column as what most of its cells are. The other cells are faults."""
    if options.date_format is not None:
        return _formatted(column, options.date_format, options, numbers.remarks)
    if options.zone is None and (quick := _plain_iso(column)) is not None:
        return Times(quick)
    kind = kind_among(column.cells[:500], text=False)
    if kind == "period":
        return _periods(column, period_in, options.zone)
    if kind == "number":
        periods = _numbered_periods(column, options.zone, numbers.remarks)
        return periods or _numbers(column, numbers.read(column), options)
    if kind == "clock":
        elapsed = any(isinstance(cell, Duration) for cell in column.cells[:500])
        form = "durations" if elapsed else "times of one day"
        return Times(read_each(column, _time_of_day), form, dated=False)
    return _dates(column, read_each(column, stamp_in), options, numbers.remarks)


def _formatted(column: Column, spelling: str, options: TimeOptions, remarks: Remarks) -> Times:
    def stamp(cell: Cell) -> Stamp:
        typed = options.typed and _TYPED_DATE.match(text_of(cell))
        return stamp_in(cell) if typed else stamp_as(cell, spelling)

    stamps, form = read_each(column, stamp), f"as {quote(spelling)}"
    if all(stamp.days is None for stamp in stamps.values.values()):
        clocks = {cell: stamp.clock or ZERO for cell, stamp in stamps.values.items()}
        return Times(Readings(clocks, stamps.faults), f"times of one day {form}", dated=False)
    if not re.search("%[YyGxc]", spelling):
        remarks.warn("--date-format has no year, so all rows are taken to be of one year, 1900")
    return _dates(column, stamps, options, remarks)._replace(form=f"dates {form}")


def _periods(column: Column, first_day: Callable[[Cell], int], zone: tzinfo | None) -> Times:
    def seconds(cell: Cell) -> Rational:
        local = Rational(first_day(cell) * _DAY)
        return local if zone is None else local - _offset(local, zone)

    return Times(read_each(column, seconds), "periods, each at its first day", zone=zone)


def _numbered_periods(column: Column, zone: tzinfo | None, remarks: Remarks) -> Times | None:
    """As numbers, 202312 and 202401 would lie 89 apart. Within one year they count rightly."""
    periods: dict[Cell, tuple[str, str]] = {}
    for cell in dict.fromkeys(column.cells):
        if match := _NUMBERED_PERIOD.fullmatch(text_of(cell)):
            periods[cell] = match[1] or match[4], match[2] or match[3]
        elif kind_of(cell) == "number":
            return None
    dotted = any("." in text_of(cell) for cell in periods)
    weeks = any(int(number) > 12 for _, number in periods.values())
    one_year = len({year for year, _ in periods.values()}) == 1
    if not periods or (dotted and weeks):
        return None
    place, what = column.place(next(iter(periods))), "an ISO week" if weeks else "a month"
    if one_year and not dotted and not _HEADED_DATE.search(column.title):
        spelling = "%G%V" if weeks else "%Y%m"
        remarks.warn(
            f"{place} looks like a year and {what}, but is read as a plain number, so t counts "
            f"these periods; for dates give --date-format {spelling}"
        )
        return None
    remarks.warn(f"{place} is read as a year and {what}; --date-format says if it is not")

    def first_day(cell: Cell) -> int:
        return period_in(("-W" if weeks else "-").join(periods.get(cell, ())))

    return _periods(column, first_day, zone)


def _plain_iso(column: Column) -> Readings[Rational] | None:
    """The quick way, for a column of nothing but valid ISO times without a zone."""
    seconds: dict[Cell, Rational] = {}
    for cell in set(column.cells):
        if not (isinstance(cell, str) and _PLAIN_ISO.fullmatch(cell)):
            return None
        try:
            seconds[cell] = Rational((datetime.fromisoformat(cell) - EPOCH) // _SECOND)
        except ValueError:
            return None
    return Readings(seconds)


def _time_of_day(cell: Cell) -> Rational:
    if isinstance(cell, Duration):
        return cell.seconds
    days, clock, zone = stamp_in(NO_DAY.sub("", text_of(cell)))
    if days is not None or clock is None or zone is not None:
        raise InputError("is not a bare time of day, as the other rows are")
    return clock


def _dates(
    column: Column, stamps: Readings[Stamp], options: TimeOptions, remarks: Remarks
) -> Times:
    day_first, zone = options.day_first, options.zone
    both: Readings[tuple[int | None, int | None]] = Readings({}, stamps.faults)
    for cell, stamp in stamps.values.items():
        if stamp.days is None:
            both.faults[cell] = "has no date"
        else:
            both.values[cell] = stamp.days[:2]
    if day_first is None:
        _refuse_year_first(column, stamps)
    days = settle(column, both, _ORDER, day_first, remarks)
    dated = {cell: stamps.values[cell] for cell in days.values}
    zoned = zone is not None or _has_zones(column, dated)

    def seconds(cell: Cell) -> Rational:
        if cell in days.faults:
            raise InputError(days.faults[cell])
        _, clock, name = dated[cell]
        local = days.values[cell] * _DAY + (clock or ZERO)
        own = zone_called(name) if name and zoned else zone
        return local if own is None else local - _offset(local, own)

    readings = read_each(column, seconds)
    if zoned and zone is None and readings.values:
        earliest = min(readings.values, key=readings.values.__getitem__)
        zone = zone_called(dated[earliest].zone or "UTC")
    form = _order_used({both.values[cell]: day for cell, day in days.values.items()})
    return Times(readings, form, zone=zone)


def _order_used(chosen: dict[tuple[int | None, int | None], int]) -> str:
    """In words, which of its two readings each date was given.

    A spreadsheet that expects the other order converts the dates it can, and leaves the rest as
    text. That shows as year-first dates with days up to 12 only, and others with none of those.
    """
    telling = [pair for pair in chosen if pair[0] != pair[1]]
    if not telling:
        return "dates"
    form = "dates, day first" if chosen[telling[0]] == telling[0][0] else "dates, month first"
    fixed = [EPOCH + timedelta(day) for pair, day in chosen.items() if pair[0] == pair[1]]
    swappable = all(date.day <= 12 for date in fixed) and any(d.day != d.month for d in fixed)
    if swappable and all(None in pair for pair in telling):
        form += "; warning: a spreadsheet may have swapped day and month in the year-first ones"
    return form


def _refuse_year_first(column: Column, stamps: Readings[Stamp]) -> None:
    """24-03-04 and 24-03-15 read day first lie 11 years apart, which is likelier to be 11 days."""
    dates = {cell: stamp.days for cell, stamp in stamps.values.items() if stamp.days is not None}
    if not dates or any(days.year_first is None for days in dates.values()):
        return
    day_first, month_first, year_first = map(_span, zip(*dates.values(), strict=True))
    if year_first < min(day_first, month_first):
        cell = next(iter(dates))
        codes = iter(["%y", "%m", "%d", "%H", "%M", "%S", "%f"])
        spelling = re.sub(r"\d+", lambda digits: next(codes, digits[0]), text_of(cell))
        if re.search("(?i) ?[ap]m$", spelling):
            spelling = spelling[:-2].replace("%H", "%I") + "%p"
        raise InputError(
            f"{column.place(cell)} is ambiguous, as it may begin with the year; if it does, give "
            f"--date-format {shlex.quote(plain(spelling))}, and else --day-first or --month-first"
        )


def _span(days: Iterable[int | None]) -> int:
    known = [day for day in days if day is not None]
    return max(known) - min(known) if known else 10**9


def _has_zones(column: Column, stamps: dict[Cell, Stamp]) -> bool:
    """One abbreviation throughout, such as IST, need not be known: it is just the log's clock."""
    example = {stamp.zone: cell for cell, stamp in reversed(stamps.items())}
    names = [name for name in example if name is not None]
    if names and None in example:
        raise InputError(
            f"{column.place(example[names[-1]])} has a time zone, but "
            f"{column.place(example[None])} has none; give the missing one with --time-zone"
        )
    if len(names) == 1 and names[0].isalpha():
        return names[0].upper() in ("Z", "UTC", "GMT")
    return bool(names)


def _offset(local: Rational, zone: tzinfo) -> int:
    try:
        moment = (EPOCH + int(local) * _SECOND).replace(tzinfo=zone)
    except OverflowError:
        raise InputError("is not a day of the calendar") from None
    offset = moment.utcoffset()
    if offset is None or offset != moment.replace(fold=1).utcoffset():
        raise InputError(
            f"comes twice or never in {zone}, as the clocks change, and needs an offset like +01:00"
        )
    return offset // _SECOND


def _numbers(column: Column, readings: Readings[Rational], options: TimeOptions) -> Times:
    """Numbers are times as they stand, unless their size and the heading or the flags say dates."""
    values, unit, zone = readings.values, options.unit, options.zone
    middle = sorted(values.values())[len(values) // 2] if values else ZERO
    headed_date = _HEADED_DATE.search(column.title)
    serial = 20_000 <= middle < 80_000
    if serial and headed_date:
        seconds = read_each(column, lambda cell: _serial(cell, readings, options))
        return Times(
            seconds, "spreadsheet serial dates" + " from 1904" * options.from_1904, zone=zone
        )
    for name, per_second in (("seconds", 1), ("milliseconds", 1000), ("microseconds", 10**6)):
        if 3 * 10**8 <= middle / per_second < 5 * 10**9:
            if unit is None:
                form = f"plain numbers; if they are Unix {name}, --time-unit makes them dates"
                return Times(readings, form, in_seconds=False, dated=False)
            unix = {cell: value / per_second for cell, value in values.items()}
            return Times(Readings(unix, readings.faults), f"Unix {name}", zone=zone or UTC)
    if (headed_date and 80_000 <= middle < 10**8) or (serial and unit not in (None, "day")):
        raise InputError(
            f"{column.place(next(iter(values)))} could be a plain number or a date; for dates "
            "give their spelling, as in --date-format %d%m%y, or head a spreadsheet's serial "
            "dates 'date'; for numbers head the column 'time' and give no --time-unit"
        )
    form = "plain numbers" + ", which --time-unit does not change" * (unit is not None)
    return Times(readings, form, in_seconds=False, dated=False)


def _serial(cell: Cell, readings: Readings[Rational], options: TimeOptions) -> Rational:
    """The whole second that the digits stand for, if there is one, and else the millisecond."""
    if cell in readings.faults:
        raise InputError(readings.faults[cell])
    if not 1 <= readings.values[cell] < 100_000:
        raise InputError("is not a serial date, as the other rows are")
    seconds = (readings.values[cell] + _SERIAL_OF_1904 * options.from_1904 - _SERIAL_OF_1970) * _DAY
    places = len(re.split("[.,]", f"{text_of(cell)}.")[1])
    local = Rational(floor(seconds + Rational(1, 2)))
    if abs(seconds - local) * 10**places > _DAY // 2:
        local = Rational(floor(seconds * 1000 + Rational(1, 2)), 1000)
    return local if options.zone is None else local - _offset(local, options.zone)
