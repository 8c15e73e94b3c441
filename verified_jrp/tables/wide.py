"""Wide tables: a column for each item or for each period, and a quantity in each cell."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import cache
from itertools import pairwise
from statistics import median_high

from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, Column, is_blank, is_broken, text_of
from verified_jrp.tables.columns import Body, top_rows
from verified_jrp.tables.contents import DATED, kind_of
from verified_jrp.tables.damage import is_total
from verified_jrp.tables.date_parts import time_column
from verified_jrp.tables.headings import DATE_PARTS, ITEM, QUANTITY, TIME, Role, key_of
from verified_jrp.tables.log_columns import Layout, choose
from verified_jrp.tables.month_names import month_called
from verified_jrp.tables.remarks import Remarks, some
from verified_jrp.tables.rows import Table
from verified_jrp.tables.time_columns import time_positions

_NO_REQUEST = re.compile(r"[-\u2013\u2014]?|0+(?:[.,]0*)?")
_NUMBERED = re.compile(r"([^\W\d_]+)[ _.#-]*([0-9]{1,6})")
_PERIOD_WORDS = "|".join([*DATE_PARTS.values(), "[tpwdmqs]|cw|period[eo]?|demand"])
_NOT_AN_ITEM = (
    "(unit|setup|holding|ordering|order|fixed|production)?(price|cost|weight)s?|capacity|average"
    "|mean|(initial)?(stock|inventory)|id|index|no|unnamed[0-9]+|weekday|period|year|month|week|day"
)


def wide_body(table: Table, remarks: Remarks) -> Body:
    """The header is the first row that is about as full as any, not counting its corner."""
    top = top_rows(table)
    corner = min(next(i for i, c in enumerate(row) if not is_blank([c])) for _, row in top)
    counts = [sum(not is_blank([cell]) for cell in row[corner + 1 :]) for _, row in top]
    least = 0 if table.headed else max(median_high(counts), max(counts) // 2 + 1)
    index, header = next(
        (entry for entry, n in zip(top, counts, strict=True) if n >= least), top[0]
    )
    return Body(table, index + 1, header, remarks)


def tried_wide(
    table: Table, date_format: str | None, remarks: Remarks
) -> tuple[Body, Layout] | None:
    """The table as --wide would read it, if that finds quantities in most of its columns."""
    with suppress(InputError):
        body = wide_body(table, remarks)
        body.date_format = date_format
        if not body.headed(QUANTITY):
            layout = wide_layout(body, {"time": TIME, "item": ITEM})
            if len(set(layout.columns["quantity"].titles)) > max(1, len(body.holding("text")) - 1):
                return body, layout
    return None


def wide_layout(body: Body, roles: Mapping[str, Role]) -> Layout:
    """One cell for each request, period by period, whichever way the table lies."""
    if "item" not in roles or ("quantity" in roles and roles["quantity"].named):
        raise InputError(
            "with --wide each cell is a quantity of an item; "
            "drop --quantity-column and --item-column none"
        )
    time, item = roles["time"], roles["item"]
    periods = _periods(body.header, body.date_format)
    if item.named and time.named:
        raise InputError("with --wide, name the column of the times or of the items, not both")
    dated = sum(kind_of(cell, body.date_format) in DATED for cell in periods.values()) > 1
    times = [] if item.named or (dated and not time.named) else _time_positions(body, time, periods)
    if times:
        return _by_item(body, times)
    if not periods:
        raise InputError(
            "with --wide, either a column holds the times or the headings are dates or numbered "
            f"periods; {body.hint(time, [])}, or give the spelling of the dates with --date-format"
        )
    return _by_period(body, roles, periods)


def _periods(labels: Sequence[Cell], date_format: str | None) -> dict[int, Cell]:
    """The labels that are times, by position: dates, numbers, 'Week 1', or the names of months."""
    texts = dict(enumerate(map(text_of, labels)))
    kinds = {i: kind_of(text, date_format) for i, text in texts.items()}
    numbered = {
        i: match[2]
        for i, text in texts.items()
        if (match := _NUMBERED.fullmatch(text)) and re.fullmatch(_PERIOD_WORDS, key_of(match[1]))
    }
    months: dict[int, str] = {}
    count = 0
    for i, text in texts.items():
        if month := month_called(text[:20]):  # the months count on past December
            count += (month - count - 1) % 12 + 1
            months[i] = str(count)
    dates = {i: texts[i] for i in texts if kinds[i] in DATED}
    numbers = {i: texts[i] for i in texts if kinds[i] == "number"}
    readings = [dates, numbers, numbered, months]
    return dict(sorted(readings, key=len, reverse=True)[0])


def _time_positions(body: Body, role: Role, periods: Mapping[int, Cell]) -> list[int]:
    """The column of the times, if the table has one. It needs no heading if it comes first."""
    with suppress(InputError) if not role.named else nullcontext():
        found = time_positions(body, role, ())
        if role.named or body.kind(found[0]) != "text" or len(found) > 1 or _labels(body, found[0]):
            return found
    first = next((i for i in body.positions if body.kind(i) != "empty"), 0)
    labelled = _labels(body, first)
    if ITEM.rank(body.header[first]) is not None or not (body.kind(first) == "number" or labelled):
        return []
    if periods:
        body.remarks.ask(
            f"the periods could be the headings or column {body.title(first)}; say what that "
            f"column holds with {body.flags(role, [first])} or {body.flags(ITEM, [first])}"
        )
    return [first]


def _labels(body: Body, position: int) -> dict[int, Cell]:
    """The numbers of periods that a column gives in words, by the row's index."""
    found = _periods(body.column(position).cells, None) if body.kind(position) == "text" else {}
    return found if 2 * len(found) > len(body.rows) else {}


def _by_item(body: Body, positions: list[int]) -> Layout:
    if kind_of(body.header[positions[0]]) in (*DATED, "number"):
        raise InputError("with --wide, the first row must name the items, but it has a time")
    times = time_column(body, positions)
    labels = _labels(body, positions[0]) if len(positions) == 1 else {}
    times = times._replace(cells=[labels.get(i, cell) for i, cell in enumerate(times.cells)])
    others = [i for i in body.positions if i not in positions and body.kind(i) != "empty"]
    if any(body.kind(i) == "text" or body.headed(QUANTITY) for i in body.headed(ITEM, positions)):
        raise InputError("the table has a column of times and one of items, so drop --wide")
    numeric = [i for i in others if _has_quantities(body.column(i).cells)]
    items = _without_totals(body, {i: body.header[i] for i in numeric}, "column")
    _left_out(body, [i for i in others if i not in numeric])
    if unnamed := [i for i in items if not body.header[i]]:
        raise InputError(f"column {unnamed[0] + 1} has quantities, but no item in row {body.start}")
    rows = _without_totals(body, dict(enumerate(map(text_of, times.cells))), "row")
    places = [(row, column) for row in rows for column in items]
    places, quantities = _quantities(body, places)
    heading = _gathered(body, body.header, [column for _, column in places])
    columns = {"time": times.picked([row for row, _ in places]), "item": heading}
    return _layout(body, columns | {"quantity": quantities}, times.picked(rows), None, places)


def _by_period(body: Body, roles: Mapping[str, Role], periods: dict[int, Cell]) -> Layout:
    role, weight_role = roles["item"], roles.get("weight")
    others = [i for i in body.positions if i not in periods and body.kind(i) != "empty"]
    if role.named or body.headed(role, periods):
        (item,) = body.named(role) or choose(body, role, periods)
    elif names := [i for i in others if body.kind(i) != "number"] or others:
        item = body.only(role, names[:1] if names[0] == others[0] else names)
    else:
        raise InputError(f"with --wide, a column must name the items; {body.hint(role, [])}")
    periods.pop(item, None)
    weights = (
        []
        if weight_role is None
        else body.named(weight_role) or choose(body, weight_role, [item, *periods])
    )
    _left_out(body, [i for i in others if i != item and i not in weights])
    items = body.column(item)
    rows = _without_totals(body, dict(enumerate(map(text_of, items.cells))), "row")
    places, quantities = _quantities(body, [(row, column) for column in periods for row in rows])
    labels = [periods.get(i, "") for i in body.positions]
    if any(
        periods[a] != body.header[a] and int(periods[a]) >= int(periods[b])
        for a, b in pairwise(periods)
    ):
        body.remarks.warn("the numbers of the periods start again, but are read as they stand")
    columns = {
        "time": _gathered(body, labels, [column for _, column in places]),
        "item": items.picked([row for row, _ in places]),
        "quantity": quantities,
    }
    times = _gathered(body, labels, list(periods))
    return _layout(body, columns, times, next(iter(weights), None), places)


def _layout(
    body: Body,
    columns: dict[str, Column],
    times: Column,
    weight: int | None,
    places: list[tuple[int, int]],
) -> Layout:
    for message in body.overfull(body.positions).values():
        raise InputError(message)
    return Layout(columns, times, weight, {}, [row for row, _ in places])


def _has_quantities(cells: Sequence[Cell]) -> bool:
    """One number is enough: the other cells are then faults, and are not passed over."""
    return any(
        kind_of(c) == "number" or is_broken(c) or text_of(c) == "-" for c in dict.fromkeys(cells)
    )


def _without_totals(body: Body, names: Mapping[int, str], line: str) -> list[int]:
    """The rows or columns, without those whose name says that they hold no demand."""
    dropped = [
        i
        for i, name in names.items()
        if is_total(name) or re.fullmatch(_NOT_AN_ITEM, key_of(name[:80]))
    ]
    if dropped:
        shown = some([quote(names[i]) for i in dropped])
        body.remarks.warn(f"the {line} {shown} is left out, as it does not look like demand")
    return [i for i in names if i not in dropped]


def _left_out(body: Body, positions: list[int]) -> None:
    """A column of numbers may be a period whose heading was not understood."""
    numeric = [i for i in positions if body.kind(i) == "number" and not is_total(body.header[i])]
    if numeric:
        body.remarks.warn(
            f"column {some([body.title(i) for i in numeric])} is not read as a period"
        )
    if others := [body.title(i) for i in positions if i not in numeric]:
        body.remarks.notices.append(f"column {some(others)} is left out")


def _quantities(body: Body, places: list[tuple[int, int]]) -> tuple[list[tuple[int, int]], Column]:
    """The places that hold a request, and their cells."""
    rows = body.rows
    asks = cache(lambda cell: not _NO_REQUEST.fullmatch(text_of(cell)))
    places = [(r, c) for r, c in places if c < len(rows[r]) and asks(rows[r][c])]
    titles = list(map(body.title, body.positions))
    cells, numbers = [rows[r][c] for r, c in places], [body.numbers[r] for r, _ in places]
    return places, Column("in the cells", cells, numbers, [titles[c] for _, c in places])


def _gathered(body: Body, labels: Sequence[Cell], positions: list[int]) -> Column:
    numbers = [str(i + 1) for i in body.positions]
    cells, titles = [labels[i] for i in positions], [numbers[i] for i in positions]
    return Column("in the headings", cells, [body.start] * len(positions), titles)
