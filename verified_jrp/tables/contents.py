"""What the cells of a column hold, whatever its heading says."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Literal

from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.tables.cells import Cell, Duration, number_in, text_of
from verified_jrp.tables.dates import period_in, stamp_as, stamp_in

Kind = Literal["empty", "units", "text", "number", "clock", "period", "date", "date and clock"]

DATED: tuple[Kind, ...] = ("period", "date", "date and clock")
NO_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-01|12/30/1899|30[./]12[./]1899)[T ]")
_SURE_UNIT = re.compile(
    r"(?:[km]g|kgs|lbs?|oz|ml|ea|each|pcs?|pce|pieces?|units?"
    r"|stk?|stück|und?|uds?|pz|szt|шт|кг|個)\.?",
    re.IGNORECASE,
)
# These could as well be the names of items.
_UNIT = re.compile(
    rf"{_SURE_UNIT.pattern}|[gtlm]|box(?:es)?|packs?|case|set|pair|dozen", re.IGNORECASE
)


def kind_among(cells: Iterable[Cell], date_format: str | None = None, text: bool = True) -> Kind:
    """What most of the distinct cells are. Without `text`, only numbers and times are counted.

    >>> kind_among(["4 Mar 2024", "n/a", "2024-03-05", ""]), kind_among(["kg", "pcs"])
    ('date', 'units')
    """
    distinct = dict.fromkeys(cells)
    kinds = Counter(kind_of(cell, date_format) for cell in distinct)
    del kinds["empty"]
    if units := kinds.pop("units", 0):
        if text and not kinds and any(_SURE_UNIT.fullmatch(text_of(cell)) for cell in distinct):
            return "units"
        kinds["text"] += units
    if kinds["number"] and kinds["period"]:  # then 1/2000 is a fraction
        kinds["number"] += kinds.pop("period")
    if not text or kinds["text"] <= kinds.total() / 2:
        del kinds["text"]
    return max(kinds, key=lambda kind: (kinds[kind], kind != "number"), default="empty")


@lru_cache(maxsize=4096, typed=True)
def kind_of(cell: Cell, date_format: str | None = None) -> Kind:
    """What one cell is."""
    text = text_of(cell)
    if not text:
        return "empty"
    if isinstance(cell, Duration) or NO_DAY.match(text):
        return "clock"
    if not any(map(str.isdigit, text[:100])):
        return "units" if _UNIT.fullmatch(text) else "text"
    for spelling in (date_format, None) if date_format else (None,):
        with suppress(InputError):
            stamp = stamp_as(cell, spelling) if spelling else stamp_in(cell)
            return "clock" if stamp.days is None else "date and clock" if stamp.clock else "date"
    with suppress(InputError):
        period_in(cell)
        return "period"
    try:
        number_in(cell, 100)
    except InputError as error:
        return "number" if isinstance(error, LimitError) else "text"
    return "number"
