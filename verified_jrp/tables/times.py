"""A log's column of times: dates, plain numbers, or dates written as numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from math import floor
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.tables.calendars import EPOCH, TimeUnit
from verified_jrp.tables.cells import (
    Cell,
    Column,
    Convention,
    NumberReader,
    Readings,
    number_in,
    read_each,
    settle,
    text_of,
)
from verified_jrp.tables.dates import Stamp, stamp_in, zone_called

_DAY = 86_400
_SECOND = timedelta(seconds=1)
_SERIAL_OF_1970 = 25_569
_ORDER = Convention("--day-first", "--month-first")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
_NO_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-01|12/30/1899|30[./]12[./]1899)[T ]")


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


def kind_of(column: Column) -> str:
    """What most of a column's first values are: "number", "date", "clock" or "date and clock"."""
    kinds = Counter(map(_kind, dict.fromkeys(column.cells[:500])))
    del kinds[None]
    return max(kinds, key=lambda kind: (kinds[kind], kind != "number"), default=None) or "date"


def joined(one: Column, other: Column) -> Column:
    """A column of dates and one of times of day, in either order, as one."""
    dates, clocks = (other, one) if kind_of(one) == "clock" else (one, other)
    days = {cell: _MIDNIGHT.sub("", text_of(cell)) for cell in set(dates.cells)}
    hours = {cell: _NO_DAY.sub("", text_of(cell)) for cell in set(clocks.cells)}
    cells = [
        f"{days[day] or '(no date)'} {hours[hour] or '(no time)'}"
        for day, hour in zip(dates.cells, clocks.cells, strict=True)
    ]
    return Column(f"{dates.title} with {clocks.title}", cells, dates.rows)


def read_times(
    column: Column,
    numbers: NumberReader,
    unit: TimeUnit | None,
    day_first: bool | None,
    zone: tzinfo | None,
) -> Times:
    """Read the column as what most of its cells are. The other cells are faults."""
    if zone is None and (plain := _plain_iso(column)) is not None:
        return Times(plain)
    kind = kind_of(column)
    if kind == "number":
        return _numbers(column, numbers.read(column), unit, zone)
    if kind == "clock":
        return Times(read_each(column, _time_of_day), "times of one day", dated=False)
    return _dates(column, read_each(column, stamp_in), day_first, zone)


def _kind(cell: Cell) -> str | None:
    with suppress(InputError):
        stamp = stamp_in(cell)
        if stamp.days is None or _NO_DAY.match(text_of(cell)):
            return "clock"
        return "date and clock" if stamp.clock else "date"
    try:
        number_in(cell, 100)
    except InputError as error:
        return "number" if isinstance(error, LimitError) else None
    return "number"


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
    days, clock, zone = stamp_in(_NO_DAY.sub("", text_of(cell)))
    if days is not None or clock is None or zone is not None:
        raise InputError("is not a bare time of day, as the other rows are")
    return clock


def _dates(
    column: Column, stamps: Readings[Stamp], day_first: bool | None, zone: tzinfo | None
) -> Times:
    both: Readings[tuple[int | None, int | None]] = Readings({}, stamps.faults)
    for cell, stamp in stamps.values.items():
        if stamp.days is None:
            both.faults[cell] = "has no date"
        else:
            both.values[cell] = stamp.days[:2]
    if day_first is None:
        _refuse_year_first(column, stamps)
    days = settle(column, both, _ORDER, day_first)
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
        raise InputError(
            f"{column.place(next(iter(dates)))} is ambiguous, as it may begin with the year; "
            "write the year with four digits, or give --day-first or --month-first"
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


def _numbers(
    column: Column, readings: Readings[Rational], unit: TimeUnit | None, zone: tzinfo | None
) -> Times:
    """Numbers are times as they stand, unless their size and the heading or the flags say dates."""
    values = readings.values
    middle = sorted(values.values())[len(values) // 2] if values else ZERO
    headed_date = re.search("date|datum|fecha", column.title, re.IGNORECASE)
    serial = 20_000 <= middle < 80_000
    if serial and headed_date:
        seconds = read_each(column, lambda cell: _serial(cell, readings, zone))
        return Times(seconds, "spreadsheet serial dates", zone=zone)
    for name, per_second in (("seconds", 1), ("milliseconds", 1000), ("microseconds", 10**6)):
        if 3 * 10**8 <= middle / per_second < 5 * 10**9:
            if unit is None:
                form = f"plain numbers; if they are Unix {name}, --time-unit makes them dates"
                return Times(readings, form, in_seconds=False, dated=False)
            unix = {cell: value / per_second for cell, value in values.items()}
            return Times(Readings(unix, readings.faults), f"Unix {name}", zone=zone or UTC)
    if (headed_date and 80_000 <= middle < 10**8) or (serial and unit not in (None, "day")):
        raise InputError(
            f"{column.place(next(iter(values)))} could be a plain number or a date; write dates "
            "like 2024-03-31, or for numbers head the column 'time' and drop --time-unit"
        )
    form = "plain numbers" + ", which --time-unit does not change" * (unit is not None)
    return Times(readings, form, in_seconds=False, dated=False)


def _serial(cell: Cell, readings: Readings[Rational], zone: tzinfo | None) -> Rational:
    """The whole second that the digits stand for, if there is one, and else the millisecond."""
    if cell in readings.faults:
        raise InputError(readings.faults[cell])
    if not 1 <= readings.values[cell] < 100_000:
        raise InputError("is not a serial date, as the other rows are")
    seconds = (readings.values[cell] - _SERIAL_OF_1970) * _DAY
    places = len(re.split("[.,]", f"{text_of(cell)}.")[1])
    local = Rational(floor(seconds + Rational(1, 2)))
    if abs(seconds - local) * 10**places > _DAY // 2:
        local = Rational(floor(seconds * 1000 + Rational(1, 2)), 1000)
    return local if zone is None else local - _offset(local, zone)
