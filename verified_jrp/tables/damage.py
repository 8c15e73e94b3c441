"""Warnings about values that a spreadsheet or an ERP system has evidently damaged."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from invariants.numbers import Rational
from verified_jrp.model.errors import quote
from verified_jrp.tables.cells import ERROR_TEXT, Cell, Column
from verified_jrp.tables.headings import TOTAL, key_of
from verified_jrp.tables.remarks import Remarks, plural

_YEAR = 365 * 86_400
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)
_MADE_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?: 00:00:00)?|\d\d?-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)


def warn_of_far_times(
    column: Column, times: Mapping[Cell, Rational], dated: bool, remarks: Remarks
) -> None:
    """A time is far if it lies many times further from the middle half than that half is long."""
    ordered = sorted(set(times.values()))
    if len(ordered) < (2 if dated else 4):
        return
    quarter = max(1, len(ordered) // 4)
    if len(ordered) == 2:
        low = high = min(ordered, key=lambda time: abs(time - 50 * _YEAR))
        reach = Rational(30 * _YEAR)
    else:
        low, high = ordered[quarter], ordered[-1 - quarter]
        gaps = sorted(b - a for a, b in pairwise(ordered))
        scale = max(high - low, gaps[(len(gaps) - 1) // 2])
        reach = (
            max(min(10 * scale, scale + 20 * _YEAR), _YEAR * Rational(3, 4))
            if dated
            else 100 * scale
        )
    # A log may well thin out towards its ends, so the time must also lie far from its neighbour.
    for time in ordered:
        high = time if high < time <= high + reach else high
    for time in reversed(ordered):
        low = time if low - reach <= time < low else low
    if far := [cell for cell, time in times.items() if not low <= time <= high]:
        others = f", as {'is' if len(far) == 2 else 'are'} {len(far) - 1:,} more" * (len(far) > 1)
        remarks.warn(
            f"{column.place(far[0])} is far from the other times{others}; "
            "if it is a placeholder or a slip, correct or delete the row"
        )


def warn_of_names(column: Column, names: Mapping[Cell, str], remarks: Remarks) -> None:
    """Item names that are no longer, or never were, the names of items."""
    known = set(names.values())
    dates = [cell for cell, name in names.items() if _MADE_A_DATE.fullmatch(name)]
    doubts = {
        "looks like a code that a spreadsheet has rounded, so different items may have become "
        "one; export the codes as text": [c for c, n in names.items() if _ROUNDED.fullmatch(n)],
        "looks like a code that a spreadsheet has turned into a date; export the codes as "
        "text": dates if 2 * len(dates) <= len(names) else [],
        "looks like an error of a spreadsheet, but is read as an item": [
            cell for cell, name in names.items() if ERROR_TEXT.fullmatch(name)
        ],
        "looks like a total, but is read as an item; delete the row if it is a total": [
            cell for cell, name in names.items() if is_total(name, known)
        ],
    }
    for doubt, cells in doubts.items():
        if cells:
            count = f" (one of {plural(len(cells), 'such name')})" * (len(cells) > 1)
            remarks.warn(f"{column.place(cells[0])}{count} {doubt}")


def warn_of_sum(
    column: Column, names: Sequence[str], values: Iterable[Rational], remarks: Remarks
) -> None:
    """A total in any language: a last row with a name of its own and the sum of all the others."""
    if len(names) < 5 or names.index(names[-1]) < len(names) - 1 or is_total(names[-1]):
        return
    *others, last = values
    if last > len(names) and sum(others) == last:
        remarks.warn(
            f"the last item, {quote(names[-1])}, has the sum of all the others in column "
            f"{column.title}; delete the row if it is a total"
        )


def is_total(name: str, items: Collection[str] = ()) -> bool:
    """Whether a name is a word for a total, alone or beside the name of one of the items."""
    if len(name) > 200:
        return False
    (first, _, rest), (start, _, last) = name.partition(" "), name.rpartition(" ")
    words = [name] + [first] * (rest in items) + [last] * (start in items)
    return any(not re.search(r"\d", word) and re.fullmatch(TOTAL, key_of(word)) for word in words)
