"""From the table of a log to the item, arrival and quantity of each usable row."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import compress
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from verified_jrp.tables.calendars import SECONDS, Calendar
from verified_jrp.tables.cells import Cell, Column, NumberReader, Readings, read_names
from verified_jrp.tables.columns import Body, find_body, fit
from verified_jrp.tables.damage import warn_of_far_times, warn_of_names, warn_of_sum
from verified_jrp.tables.headings import Role
from verified_jrp.tables.log_columns import Layout, long_layout
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.selection import Faults, Selection, item_weights, select_rows
from verified_jrp.tables.sources import TableOptions, table_in
from verified_jrp.tables.times import TimeOptions, Times, read_times
from verified_jrp.tables.units import Weights, conversion, positive, read_weights

_WITHOUT = {
    "item": "no item (all rows are one)",
    "quantity": "no quantity (each row is one unit, unless --quantity-column names a column)",
}


class LogOptions(NamedTuple):
    """What the user says about a log. `tariff` has the unit to which its weights are brought."""

    roles: Mapping[str, Role]
    common: TableOptions
    times: TimeOptions
    sheet: str | None
    wide: bool
    skip_bad_rows: bool
    tariff: Weights | None


class LogRows(NamedTuple):
    """The usable rows. Their quantities are cells, whose values `amounts` has."""

    items: list[str]
    arrivals: list[Rational]
    quantities: list[Cell]
    amounts: dict[Cell, Rational]
    weights: dict[str, Rational]
    calendar: Calendar | None


def read_rows(content: object, options: LogOptions, remarks: Remarks) -> LogRows:
    """Read all that can be read, and then refuse if anything is unsettled."""
    body, layout = _layout(content, options, remarks)
    table, common = body.table, options.common
    numbers = NumberReader(common.decimal_comma, table.separator, common.limits.digits, remarks)
    count = len(body.rows if layout.origins is None else layout.origins)
    columns = {
        name: layout.columns.get(name) or Column("", [cell] * count, body.numbers)
        for name, cell in (("time", ""), ("item", "item"), ("quantity", "1"))
    }
    times = Times(Readings())
    if layout.times is not None:
        with remarks.asking():
            known = options.times._replace(typed=table.separator is None, from_1904=table.from_1904)
            times = read_times(layout.times, numbers, known)
    names, quantities = read_names(columns["item"]), numbers.read(columns["quantity"])
    unread = not times.readings.values and not options.times.date_format
    faults = [
        Faults(columns["time"], times.readings.faults, ", or give --date-format" * unread),
        Faults(columns["item"], names.faults),
        Faults(
            columns["quantity"],
            quantities.faults,
            ", or give --quantity-column none" * (not quantities.values and not options.wide),
        ),
    ]
    if weights := _weights(body, layout, numbers):
        columns["weight"] = weights.column
        faults.append(
            Faults(weights.column, weights.readings.faults, ", or give --weight-column none")
        )
    amounts = {cell: value for cell, value in quantities.values.items() if value > 0}
    returned = quantities.values.keys() - amounts.keys()
    returns = set(compress(range(count), map(returned.__contains__, columns["quantity"].cells)))
    selection = select_rows(count, faults, layout.overfull, returns, options.skip_bad_rows, remarks)
    items = selection.values(columns["item"], names.values)
    catalogue = {}
    if weights and ("item" in layout.columns or "item" not in options.roles):
        catalogue = item_weights(items, weights.column, weights.readings, selection)
        factor = conversion(weights, options.tariff, remarks)
        catalogue = {item: weight * factor for item, weight in catalogue.items()}
    remarks.require_settled()
    remarks.notices.insert(0, _columns_used(columns, times))
    arrivals, calendar = _arrivals(columns["time"], times, selection, options.times, remarks)
    remarks.notices += selection.notices
    ordered = list(selection.cells(columns["quantity"]))
    kept = set(items)
    warn_of_names(
        columns["item"], {c: name for c, name in names.values.items() if name in kept}, remarks
    )
    warn_of_sum(columns["quantity"], items, map(amounts.__getitem__, ordered), remarks)
    return LogRows(items, arrivals, ordered, amounts, catalogue, calendar)


def _layout(content: object, options: LogOptions, remarks: Remarks) -> tuple[Body, Layout]:
    roles, date_format = list(options.roles.values()), options.times.date_format
    table = table_in(content, lambda rows: fit(rows, roles), options.common, options.sheet)
    if options.wide:
        from verified_jrp.tables.wide import wide_body, wide_layout

        body = wide_body(table, remarks)
        body.date_format = date_format
        return body, wide_layout(body, options.roles)
    body = find_body(table, roles, remarks)
    body.date_format = date_format
    layout = long_layout(body, options.roles)
    if any(role.required and not role.named and role.name not in layout.columns for role in roles):
        from verified_jrp.tables.wide import tried_wide

        if wide := tried_wide(table, date_format, trial := Remarks()):
            remarks.questions = [
                "the table seems to have a column for each item or for each period; if so, give "
                f"--wide. If not: {'; '.join(remarks.questions)}",
                *trial.questions,
            ]
            return wide
    return body, layout


def _weights(body: Body, layout: Layout, numbers: NumberReader) -> Weights | None:
    if layout.weight is None:
        return None
    weights = positive(read_weights(body, layout.weight, numbers))
    if layout.origins is None:
        return weights
    return weights._replace(column=weights.column.picked(layout.origins))


def _arrivals(
    column: Column, times: Times, selection: Selection, options: TimeOptions, remarks: Remarks
) -> tuple[list[Rational], Calendar | None]:
    """Rows with the same cell share one number."""
    unit = options.unit or "day"
    cells = dict.fromkeys(selection.cells(column))
    used = {cell: times.readings.values[cell] for cell in cells}
    origin = min(used.values(), default=ZERO)
    scale = SECONDS[unit] if times.in_seconds else 1
    arrivals = {cell: (time - origin) / scale for cell, time in used.items()}
    fine = any(time.denominator != 1 for time in used.values())
    calendar = Calendar(origin, unit, times.zone, fine) if times.dated and used else None
    if calendar:
        remarks.notices.append(f"time 0 is {calendar.format(ZERO)}, and t is in {unit}s")
    elif origin != 0:
        remarks.notices.append(f"time 0 is at {column.place(min(used, key=used.__getitem__))}")
    warn_of_far_times(column, used, times.dated, remarks)
    return selection.values(column, arrivals), calendar


def _columns_used(columns: Mapping[str, Column], times: Times) -> str:
    forms = {"time": f" ({times.form})"}
    used = [
        f"{name} {column.title}{forms.get(name, '')}" if column.title else _WITHOUT[name]
        for name, column in columns.items()
    ]
    return f"columns used: {', '.join(used)}"
