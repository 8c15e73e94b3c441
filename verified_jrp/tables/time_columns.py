"""Which column of a log is the time, or which columns together."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise, takewhile

from verified_jrp.model.errors import InputError
from verified_jrp.tables.calendars import full_year
from verified_jrp.tables.cells import Cell, Column, Duration, is_broken, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.contents import DATED, NO_DAY, kind_among, kind_of
from verified_jrp.tables.dates import period_in, stamp_in
from verified_jrp.tables.headings import DATE_PARTS, LATER, ORDERED, TIME, Role, key_of, says
from verified_jrp.tables.month_names import month_called

_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
_BARE_TIME = "t|time|timestamp|ts|arrival|arrivaltime|zeit|uhrzeit|hour|hora|heure"
_LARGEST = {
    "month": 12,
    "day": 31,
    "week": 53,
    "quarter": 4,
    "hour": 24,
    "minute": 59,
    "second": 59,
}


def time_positions(body: Body, role: Role, taken: Collection[int]) -> list[int]:
    """The column of the time; or a date and a time of day; or the parts of a date.

    Dates outrank numbers, in any language. Among dates, `_merit` decides.
    """
    if role.named:
        return body.named(role)
    headed = body.headed(role, taken)
    if not body.rows and headed:
        return headed[:1]
    parts = _parts(body, [i for i in body.positions if i not in taken])
    numbers = [i for i in headed if body.kind(i) == "number" and i not in parts.values()]
    dates = [i for i in body.holding(*DATED, but=taken) if i in headed or _surely_dates(body, i)]
    dates += [i for i in numbers if _stands_for_dates(body, i)]
    clocks = body.holding("clock", but=taken)
    bare = [
        i for i in numbers if i not in dates and re.fullmatch(_BARE_TIME, key_of(body.header[i]))
    ]
    if parts and not any(_merit(body, i) > 1 and body.kind(i) != "period" for i in dates):
        if not (
            counts := [i for i in numbers if key_of(body.header[i]) in ("t", "time", "period")]
        ):
            whole = "day" in parts and "hour" not in parts
            return [*parts.values(), *(_clock(body, clocks, None) if whole else [])]
        flags = " ".join(body.flags(role, [i]) for i in parts.values())
        body.remarks.warn(f"the time is column {body.title(counts[0])}; for the date give {flags}")
        return counts[:1]
    if dates and not (bare and not set(dates) & set(headed)):
        date = _date(body, role, dates)
        if bare and body.kind(date) != "date and clock" and role.rank(body.header[bare[0]]) == 0:
            body.only(role, [date, *bare])  # 815 may be the time of day, or the time itself
        if not (numbers and date not in headed and says(body.header[date], LATER)):
            return [date, *(_clock(body, clocks, date) if body.kind(date) == "date" else [])]
    chosen = _undated(body, role, numbers, headed, clocks)
    if rivals := [i for i in dates if not says(body.header[i], LATER)]:
        body.warn_of_rivals(role, chosen, rivals)
    return [chosen]


def time_column(body: Body, positions: Sequence[int]) -> Column:
    """The columns that `time_positions` chose, as one."""
    if len(positions) == 1:
        _warn_of_restarts(body, positions[0])
        return body.column(positions[0])
    parts = _parts(body, positions, named=True)
    if not parts and len(positions) >= 3:
        parts = dict(zip(("year", "month", "day"), positions, strict=False))
    columns = [body.column(i) for i in positions if i not in parts.values()]
    if parts:
        columns.insert(0, _assembled({name: body.column(i) for name, i in parts.items()}))
    if len(columns) > 2:
        raise InputError(
            "give --time-column once, twice for a date and a time of day, "
            "or three times for the year, the month and the day"
        )
    return _joined(*columns) if len(columns) == 2 else columns[0]


def _merit(body: Body, position: int) -> int:
    """The date of an order outranks any other date, and that of a later event comes last."""
    heading = body.header[position]
    headed = TIME.rank(heading) is not None
    if says(heading, LATER):
        return 1 if headed else -1
    if says(heading, ORDERED):
        return 4 if headed else 2
    return 3 if headed else 0


def _date(body: Body, role: Role, dates: list[int]) -> int:
    merits = {i: _merit(body, i) for i in dates}
    for coarse in dates:
        for fine in dates:
            later = says(body.header[fine], LATER) and not says(body.header[coarse], LATER)
            if {coarse, fine} <= merits.keys() and not later and _refines(body, fine, coarse):
                merits[fine] = max(merits[fine], merits.pop(coarse))
    order = {i: (-merits[i], role.rank(body.header[i]) or 0) for i in merits}
    ranked = body.distinct(sorted(order, key=order.__getitem__))
    best = [i for i in ranked if order[i] == order[ranked[0]]]
    chosen = body.only(role, best)
    rivals = [i for i in ranked if i not in best and not says(body.header[i], LATER)]
    if rivals := [i for i in rivals if merits[i] > 0 or merits[chosen] < 4]:
        body.warn_of_rivals(role, chosen, rivals)
    return chosen


def _refines(body: Body, fine: int, coarse: int) -> bool:
    """Whether one column says more exactly what the other says, on the rows of the sample."""
    order = ["period", "date", "date and clock"]
    kinds = [body.kind(i) for i in (coarse, fine)]
    if not set(kinds) <= set(order) or order.index(kinds[0]) >= order.index(kinds[1]):
        return False
    slack = 92 if kinds[0] == "period" else 1
    pairs = zip(map(_days, body.sample(fine)), map(_days, body.sample(coarse)), strict=True)
    return all(
        any(0 <= day - start < slack for day in days for start in starts)
        for days, starts in pairs
        if starts
    )


def _days(cell: Cell) -> list[int]:
    with suppress(InputError):
        if kind_of(cell) == "period":
            return [period_in(cell)]
        return [day for day in stamp_in(cell).days or () if day is not None]
    return []


def _surely_dates(body: Body, position: int) -> bool:
    """Codes such as 10010203 can be read as dates, but not as dates of these centuries."""
    texts = [text for text in map(text_of, body.sample(position)) if text.isdecimal()]
    unlikely = [text for text in texts if text[:2] not in ("19", "20") or not _days(text)]
    if texts and says(body.header[position], "id|no|nr|number|code|sku|.*nummer"):
        return False
    return body.date_format is not None or len(unlikely) <= len(texts) // 5


def _stands_for_dates(body: Body, position: int) -> bool:
    """Serial dates and Unix times, which rival the columns that are spelled as dates."""
    heading, first = (
        body.header[position],
        next(filter(None, map(text_of, body.sample(position))), ""),
    )
    digits = len(re.split(r"\D", first)[0])
    return digits in (10, 13, 16) or (digits == 5 and says(heading, ".*(date|datum|fecha).*"))


def _clock(body: Body, clocks: list[int], date: int | None) -> list[int]:
    """The column with the time of day that goes with a date, if there is one."""
    heading = "" if date is None else body.header[date]
    clocks = [i for i in clocks if not says(body.header[i], "duration|dauer|lead|wait.*|cycle")]
    if len(clocks) > 1 or len(body.holding(*DATED)) > 1:
        clocks = [i for i in clocks if says(body.header[i], LATER) <= says(heading, LATER)]
    if not clocks:
        return []
    merits = {i: _merit(body, i) for i in clocks}
    best = [i for i in clocks if merits[i] == max(merits.values())]
    if len(best) == 1 and (TIME.rank(body.header[best[0]]) == 0 or TIME.rank(heading) != 0):
        return best
    first = "" if date is None else f"{body.flags(TIME, [date])} and "
    body.remarks.warn(
        f"column {' or '.join(map(body.title, best))} may hold the time of day, but is not read; "
        f"to read it, give {first}{body.flags(TIME, best)}"
    )
    return []


def _undated(
    body: Body, role: Role, numbers: list[int], headed: list[int], clocks: list[int]
) -> int:
    """A column of plain numbers; or else the one whose cells will show what is wrong."""
    timed = [i for i in headed if i in clocks]
    if numbers and not (timed and role.rank(body.header[numbers[0]])):
        return body.only(role, body.best(role, numbers))
    if timed:
        if not isinstance(body.sample(timed[0])[0], Duration):
            body.remarks.ask(
                f"column {body.title(timed[0])} has times of day and no dates; give "
                f"{body.flags(role, timed)} if all rows are of one day, and else {role.flag} "
                "for the dates as well"
            )
        return body.only(role, timed)
    if filled := [i for i in headed if body.kind(i) != "empty"] or headed:
        return body.only(role, body.best(role, filled))
    likely = body.holding("number", "clock")
    spelled = [
        i
        for i in body.holding("text")
        if re.search(r"\d\D+\d\d|\D-\d\d$", text_of(body.sample(i)[0])[:50])
    ]
    hint = body.hint(
        role, likely
    ) + ", or give the spelling of the dates with --date-format" * bool(spelled)
    raise InputError(f"no column has dates or is headed like the time; {hint}")


def _part_called(heading: str) -> str | None:
    key = re.sub(
        "^(order|invoice|sales?|date|calendar|iso)|(no|nr|num|number)$", "", key_of(heading[:80])
    )
    return next((part for part, words in DATE_PARTS.items() if re.fullmatch(words, key)), None)


def _parts(body: Body, positions: Sequence[int], named: bool = False) -> dict[str, int]:
    """The columns that make one date, from the year down, if there are any.

    Weeks, and days of one month, are left as plain numbers for as long as they do not start again.
    """
    found: dict[str, int] = {}
    for position in positions:
        if (part := _part_called(body.header[position])) and _holds(body, position, part):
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


def _holds(body: Body, position: int, part: str) -> bool:
    numbers = [_number(cell, part) for cell in body.sample(position) if text_of(cell)]
    fitting = [n for n in numbers if n is not None and n <= _LARGEST.get(part, 9999)]
    return len(fitting) > len(numbers) * (0.5 if None in numbers else 0.9)


def _number(cell: Cell, part: str) -> int | None:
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
        part = _part_called(body.header[other])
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
    own = _part_called(heading)
    return own not in order or order.index(part) < order.index(own)


def _restarts(pairs: set[tuple[Cell, Cell]], part: str) -> bool:
    numbers = [(_number(fine, ""), _number(coarse, part)) for fine, coarse in pairs]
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
            number = _number(cell, part)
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
