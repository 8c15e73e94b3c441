"""What the formats of workbooks share: a sheet, its cells, and the choice among sheets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import NamedTuple, TypeAlias

from verified_jrp.model.errors import InputError, nearest, quote
from verified_jrp.model.limits import Limits
from verified_jrp.tables.cells import Cell, is_blank
from verified_jrp.tables.remarks import plural
from verified_jrp.tables.rows import HEADER_ROWS, Fit, Table, require_room

Area: TypeAlias = tuple[tuple[int, int], tuple[int, int]]  # first and last (row, column), from 0


class Sheet(NamedTuple):
    """One sheet. `rows` gives that many rows from the top, or all of them."""

    name: str
    visible: bool
    rows: Callable[[int | None], list[list[Cell]]]
    merged: Callable[[], Sequence[Area]]
    from_1904: bool

    @staticmethod
    def of(
        name: str, visible: bool, rows: list[list[Cell]], merged: list[Area], from_1904: bool
    ) -> Sheet:
        """A sheet that has been read whole."""
        return Sheet(name, visible, lambda count: rows[:count], lambda: merged, from_1904)


def table_among(sheets: Sequence[Sheet], fit: Fit, limits: Limits, wanted: str | None) -> Table:
    """The sheet with the wanted name, or else the one visible sheet that fits best."""
    if not sheets:
        raise InputError("the workbook has no sheets")
    if wanted is None:
        sheet = _best([sheet for sheet in sheets if sheet.visible] or sheets, fit)
    elif named := [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]:
        sheet = named[0]
    else:
        known = nearest(wanted, [sheet.name for sheet in sheets])
        raise InputError(f"there is no sheet {quote(wanted)}; the nearest is {quote(known)}")
    notices = [f"read the sheet {quote(sheet.name)}"] * (len(sheets) > 1)
    rows = sheet.rows(None)
    if filled := _fill(rows, sheet.merged(), limits):
        notices.append(f"filled {plural(filled, 'merged cell')} from the cell above")
    return Table(rows, notices, from_1904=sheet.from_1904)


def cell_of(value: object) -> Cell:
    """Dates become ISO text, and whole numbers digits, so that the item 71053 is not 71053.0."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    return str(value)


def damaged(error: BaseException) -> InputError:
    """The refusal of a workbook that a library could not read."""
    return InputError(f"the workbook is damaged or cut short ({quote(str(error))})")


def _best(sheets: Sequence[Sheet], fit: Fit) -> Sheet:
    tops = [(sheet, sheet.rows(HEADER_ROWS)) for sheet in sheets]
    scores = [(sheet, fit(top)) for sheet, top in tops if not all(map(is_blank, top))]
    most = max((score for _, score in scores), default=None)
    best = [sheet for sheet, score in scores if score == most]
    if len(best) > 1:
        raise InputError(
            f"the sheets {', '.join(quote(sheet.name) for sheet in best)} fit equally well; "
            "name a log's sheet with --sheet, or save the table in a file of its own"
        )
    return (best or sheets)[0]


def _fill(rows: list[list[Cell]], merged: Sequence[Area], limits: Limits) -> int:
    """A merged cell stands for each row that it spans, but it makes no record of a blank row.

    It is not copied sideways, where it would turn a title into headings or count a demand twice.
    """
    spans = [
        (top, min(bottom + 1, len(rows)), left)
        for (top, left), (bottom, _) in merged
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != ""
    ]
    require_room(len(rows), sum(end - top for top, end, _ in spans), limits)
    filled = 0
    for top, end, left in spans:
        for row in rows[top + 1 : end]:
            if row[left] == "" and not is_blank(row):
                row[left] = rows[top][left]
                filled += 1
    return filled
