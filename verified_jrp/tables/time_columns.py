"""Which column of a log is the time, or which columns together."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta
from itertools import permutations

from verified_jrp.model.errors import InputError
from verified_jrp.tables.calendars import EPOCH
from verified_jrp.tables.cells import Cell, Duration, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.contents import DATED, kind_of
from verified_jrp.tables.date_parts import (
    date_parts,
    holds_part,
    hour_parts,
    part_called,
    part_number,
)
from verified_jrp.tables.dates import period_in, stamp_in
from verified_jrp.tables.headings import (
    ITEM,
    LABEL,
    LATER,
    ORDERED,
    TIME,
    Role,
    key_of,
    says,
    words_of,
)

_BARE_TIME = "t|time|timestamp|ts|arrival|arrivaltime|zeit|uhrzeit|hora"


def time_positions(body: Body, role: Role, taken: Collection[int]) -> list[int]:
    """The column of the time; or a date and a time of day; or the parts of a date.

    Dates are the time in any language, unless the table counts time in a column of its own.
    """
    if role.named:
        return body.named(role)
    headed = body.headed(role, taken)
    if not body.rows and headed:
        return headed[:1]
    parts = date_parts(body, [i for i in body.positions if i not in taken])
    numbers = [i for i in headed if body.kind(i) == "number" and i not in parts.values()]
    dates = [i for i in body.holding(*DATED, but=taken) if i in headed or _surely_dates(body, i)]
    dates += [i for i in numbers if _stands_for_dates(body, i)]
    ranks = {i: role.rank(body.header[i]) for i in body.positions}
    if any(ranks[i] in (0, 1) and body.kind(i) != "period" for i in (*dates, *numbers)):
        dates = [i for i in dates if body.kind(i) != "period" or ranks[i] in (0, 1)]
    clocks = body.holding("clock", but=taken)
    counts = [i for i in numbers if i not in dates and _counts_time(body, i, dates)]
    if parts and not any(_outranks(body, i, parts) for i in dates):
        return _by_parts(body, parts, counts, dates, clocks)
    # A count yields only to dates whose heading is as good as its own.
    rivalled = not counts or any(ranks[i] in (0, ranks[counts[0]]) for i in dates)
    if dates and rivalled and not (numbers and all(_merit(body, i) < 0 for i in dates)):
        date = _date(body, role, dates)
        if body.kind(date) != "date":
            return [date]
        if counts and ranks[counts[0]] == 0:
            body.only(role, [date, counts[0]])  # 815 may be the time of day, or the time itself
        return [date, *(_clock(body, clocks, date) or hour_parts(body, taken))]
    chosen = _undated(body, role, counts or numbers, headed, clocks)
    if rivals := [i for i in dates if not says(body.header[i], LATER)]:
        body.warn_of_rivals(role, chosen, rivals)
    return [chosen]


def _outranks(body: Body, date: int, parts: dict[str, int]) -> bool:
    """Whether a column of dates is better than the columns for year, month and so on."""
    merit = _merit(body, date)
    finer = merit == 0 and ("day" not in parts or _repeats(body, parts["day"], date))
    return body.kind(date) != "period" and (merit > 1 or finer)


def _by_parts(
    body: Body, parts: dict[str, int], counts: list[int], dates: list[int], clocks: list[int]
) -> list[int]:
    """The parts of a date, unless a column such as 't' counts the time."""
    flags = " ".join(body.flags(TIME, [i]) for i in parts.values())
    if counts := [i for i in counts if not part_called(body.header[i])]:
        body.remarks.warn(f"the time is column {body.title(counts[0])}; for the date give {flags}")
        return counts[:1]
    if rivals := [i for i in dates if _merit(body, i) == 0 and body.kind(i) != "period"]:
        body.remarks.warn(
            f"column {body.title(rivals[0])} has other dates than the year, month and day that "
            f"are read; settle it with {flags} or {body.flags(TIME, rivals)}"
        )
    whole = "day" in parts and "hour" not in parts
    return [*parts.values(), *(_clock(body, clocks, None) if whole else [])]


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
    later = {i: says(body.header[i], LATER) for i in dates}
    for coarse, fine in permutations(dates, 2):
        comparable = coarse in merits and fine in merits and later[fine] <= later[coarse]
        if comparable and _refines(body, fine, coarse):
            merits[fine] = max(merits[fine], merits.pop(coarse))
    order = {i: (-merits[i], role.rank(body.header[i]) or 0) for i in merits}
    ranked = body.distinct(sorted(order, key=order.__getitem__))
    best = [i for i in ranked if order[i] == order[ranked[0]]]
    chosen = body.only(role, best)
    rivals = [i for i in ranked if i not in best and not later[i]]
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


def _counts_time(body: Body, position: int, dates: list[int]) -> bool:
    """Whether numbers are a time of their own, and not just the day, week or hour of a date."""
    heading = body.header[position]
    part = part_called(heading)
    if part == "hour":
        return not (dates and holds_part(body, position, part))
    if part in ("day", "week"):
        return not any(_repeats(body, position, date) for date in dates)
    return TIME.rank(heading) == 1 or bool(re.fullmatch(_BARE_TIME, key_of(heading)))


def _repeats(body: Body, position: int, date: int) -> bool:
    """Whether each number is its date's day of the month or of the week, or its week."""
    for cell, dated in zip(body.sample(position), body.sample(date), strict=True):
        moments = [EPOCH + timedelta(day) for day in _days(dated)]
        fitting = {int(m.strftime(f"%{code}")) for m in moments for code in "djuwUVW"}
        fitting |= {int(m.strftime("%U")) + 1 for m in moments}  # as spreadsheets count weeks
        if moments and part_number(cell, "") not in fitting:
            return False
    return body.kind(date) != "period"


def _surely_dates(body: Body, position: int) -> bool:
    """Codes such as 10010203 can be read as dates, but not as dates of these centuries."""
    texts = [text for text in map(text_of, body.sample(position)) if text.isdecimal()]
    unlikely = [text for text in texts if text[:2] not in ("19", "20") or not _days(text)]
    heading = body.header[position]
    if ITEM.rank(heading) is not None or (
        texts and re.fullmatch(LABEL, "".join(words_of(heading)[-1:]))
    ):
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
