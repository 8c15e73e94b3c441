"""A time that is spread over several columns: year, month and day, or a date and a clock."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise, takewhile

from verified_jrp.model.errors import InputError
from verified_jrp.tables.calendars import full_year
from verified_jrp.tables.cells import Cell, Column, is_broken, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.contents import NO_DAY, kind_among
from verified_jrp.tables.headings import (
    DATE_PARTS,
    TIME,
    key_of,
)
from verified_jrp.tables.month_names import month_called

_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
_LARGEST = {
    "month": 12,
    "day": 31,
    "week": 53,
    "quarter": 4,
    "hour": 24,
    "minute": 59,
    "second": 59,
}


def time_column(body: Body, positions: Sequence[int]) -> Column:
    """The columns at these positions as one column of times."""
    if len(positions) == 1:
        _warn_of_restarts(body, positions[0])
        return body.column(positions[0])
    parts = date_parts(body, positions, named=True)
    hours = hour_parts(body, set(body.positions) - set(positions))
    if not parts and not hours and len(positions) >= 3:
        parts = dict(zip(("year", "month", "day"), positions, strict=False))
    columns = [body.column(i) for i in positions if i not in parts.values()]
    if not parts and len(hours) == len(positions) - 1:
        clock = dict(zip(("hour", "minute"), map(body.column, hours), strict=False))
        columns = [*(body.column(i) for i in positions if i not in hours), _assembled(clock)]
    if parts:
        columns.insert(0, _assembled({name: body.column(i) for name, i in parts.items()}))
    if len(columns) > 2:
        raise InputError(
            "give --time-column once, twice for a date and a time of day, "
            "or three times for the year, the month and the day"
        )
    return _joined(*columns) if len(columns) == 2 else columns[0]


def part_called(heading: str) -> str | None:
    """The part of a date, such as "month", that a heading names."""
    key = re.sub(
        "^(order|invoice|sales?|arrival|purchase|date|calendar|iso|bestell)+|(no|nr|number)$",
        "",
        key_of(heading[:80]),
    )
    return next((part for part, words in DATE_PARTS.items() if re.fullmatch(words, key)), None)


def date_parts(body: Body, positions: Sequence[int], named: bool = False) -> dict[str, int]:
    """The columns that make one date, from the year down, if there are any.

    Weeks, and days of one month, are left as plain numbers for as long as they do not start again.
    """
    found: dict[str, int] = {}
    for position in positions:
        if (part := part_called(body.header[position])) and holds_part(body, position, part):
            found.setdefault(part, position)
    if "year" not in found:
        return {}
    if {"month", "day"} <= found.keys():
        wanted = ["month", "day", *takewhile(found.__contains__, ("hour", "minute", "second"))]
    elif "week" in found:
        wanted = ["week"] * (named or _varies(body, found["year"]))
    elif not named and any(TIME.rank(body.header[i]) in (0, 1) for i in body.holding("number")):
        wanted = []
    else:
        wanted = ["month"] if "month" in found else ["quarter"] * ("quarter" in found)
    return {part: found[part] for part in ("year", *wanted)} if wanted else {}


def hour_parts(body: Body, taken: Collection[int]) -> list[int]:
    """The columns with the number of the hour and of the minute, as far as there are any."""
    parts = {part_called(body.header[i]): i for i in body.holding("number", but=taken)}
    wanted = takewhile(lambda p: p in parts and holds_part(body, parts[p], p), ("hour", "minute"))
    return [parts[part] for part in wanted]


def holds_part(body: Body, position: int, part: str) -> bool:
    """Whether the cells of a column can be this part of a date."""
    numbers = [part_number(cell, part) for cell in body.sample(position) if text_of(cell)]
    fitting = [n for n in numbers if n is not None and n <= _LARGEST.get(part, 9999)]
    return len(fitting) > len(numbers) * (0.5 if None in numbers else 0.9)


def part_number(cell: Cell, part: str) -> int | None:
    """The number that a cell gives for this part of a date."""
    if match := re.fullmatch(r"(?:Q|[CK]?W)?([0-9]{1,4})(?:[.,]0+)?", text := text_of(cell)):
        return full_year(int(match[1])) if part == "year" and len(match[1]) == 2 else int(match[1])
    return month_called(text[:20]) if part == "month" else None


def _varies(body: Body, position: int) -> bool:
    return len(set(map(text_of, set(body.column(position).cells))) - {""}) > 1


def _warn_of_restarts(body: Body, position: int) -> None:
    """Days 30, 31, 1 beside the months 3, 3, 4 are no times as they stand."""
    if body.kind(position) != "number":
        return
    for other in body.positions:
        part = part_called(body.header[other])
        if other != position and part in ("year", "month", "week") and _varies(body, other):
            pairs = set(zip(body.column(position).cells, body.column(other).cells, strict=True))
            if _restarts(pairs, part) and _coarser(part, body.header[position]):
                body.remarks.warn(
                    f"column {body.title(position)} starts again with each {part} in column "
                    f"{body.title(other)}, but is read as plain numbers; write whole dates"
                )
                return


def _coarser(part: str, heading: str) -> bool:
    order = ["year", "quarter", "month", "week"]
    own = part_called(heading)
    return own not in order or order.index(part) < order.index(own)


def _restarts(pairs: set[tuple[Cell, Cell]], part: str) -> bool:
    numbers = [(part_number(fine, ""), part_number(coarse, part)) for fine, coarse in pairs]
    known = sorted((fine, coarse) for fine, coarse in numbers if fine is not None and coarse)
    # A count that runs on past December meets month 1 again, but only beyond 31.
    short = part == "year" or all(fine <= 31 for fine, _ in known)
    return short and any(a[1] > b[1] or a[0] == b[0] for a, b in pairwise(known))


def _assembled(parts: dict[str, Column]) -> Column:
    """Year, month and so on as ISO text. What is no number is kept, to be shown as the fault."""
    signs = {"year": "", "week": "-W", "quarter": "-Q", "hour": " ", "minute": ":", "second": ":"}
    ending = ":00" * (list(parts)[-1] == "hour")

    @cache
    def spelled(*cells: Cell) -> Cell:
        text = ""
        for part, cell in zip(parts, cells, strict=True):
            number = part_number(cell, part)
            digits = f"({text_of(cell) or f'no {part}'})" if number is None else f"{number:02}"
            text += signs.get(part, "-") + (digits.lstrip("0") if part == "quarter" else digits)
        return next(filter(is_broken, cells), text + ending)

    columns = list(parts.values())
    cells = list(map(spelled, *(column.cells for column in columns)))
    return Column(" with ".join(column.title for column in columns), cells, columns[0].rows)


def _joined(one: Column, other: Column) -> Column:
    """A column of dates and one of times of day, in either order, as one."""
    swapped = kind_among(one.cells[:500], text=False) == "clock"
    dates, clocks = (other, one) if swapped else (one, other)

    @cache
    def spelled(date: Cell, clock: Cell) -> Cell:
        day, hour = _MIDNIGHT.sub("", text_of(date)), NO_DAY.sub("", text_of(clock))
        return next(filter(is_broken, (date, clock)), f"{day or '(no date)'} {hour or '(no time)'}")

    cells = list(map(spelled, dates.cells, clocks.cells))
    return Column(f"{dates.title} with {clocks.title}", cells, dates.rows)
