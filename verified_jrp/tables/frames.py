"""The rows of a pandas DataFrame or Series. Only a caller who holds one gets here."""

from __future__ import annotations

from datetime import datetime, timedelta
from importlib import import_module
from typing import Any

from invariants.numbers import Rational
from verified_jrp.tables.cells import Cell, Duration, FullFloat
from verified_jrp.tables.rows import Table

pandas = import_module("pandas")
numpy = import_module("numpy")


def read_frame(frame: Any) -> Table:
    """The header, then the rows. The index comes last, so that columns keep their numbers."""
    is_series = isinstance(frame, pandas.Series)
    if is_series:
        frame = frame.to_frame("" if frame.name is None else frame.name)
    header = _headings(frame.columns)
    columns = [_cells(frame.iloc[:, i]) for i in range(len(header))]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None and values.dtype.kind == "m":
            name = "time"
        # Whole numbers without a name only count the rows.
        if is_series or name is not None or values.dtype.kind not in "iu":
            header.append("" if name is None else str(name))
            columns.append(_cells(values))
    return Table([header, *map(list, zip(*columns, strict=True))], [], headed=True)


def _headings(labels: Any) -> list[Cell]:
    """A pivot's level that is the same for all columns, such as 'quantity', says nothing."""
    levels = [_cells(labels.get_level_values(level)) for level in range(labels.nlevels)]
    telling = [level for level in levels if len(set(level)) > 1] or levels[-1:]
    return [" ".join(map(str, parts)).strip() for parts in zip(*telling, strict=True)]


def _cells(values: Any) -> list[Cell]:
    if values.dtype == object:
        return list(map(_cell, values))
    codes, distinct = values.factorize()
    if values.dtype.kind == "f":  # pandas would widen a float32, and so add false digits
        distinct = distinct.to_numpy(f"float{8 * values.dtype.itemsize}")
    cells = [*map(_cell, distinct), ""]  # a missing value has the code -1
    return [cells[code] for code in codes.tolist()]


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return str(value)
    if pandas.isna(value) is True:
        return ""
    if isinstance(value, float | numpy.floating):
        number = float(str(value))
        return (
            str(int(number)) if number.is_integer() and abs(number) < 2**53 else FullFloat(number)
        )
    if isinstance(value, timedelta | numpy.timedelta64):
        wait = pandas.Timedelta(value)
        whole = (wait.days * 86_400 + wait.seconds) * 10**6 + wait.microseconds
        return Duration(Rational(whole * 1000 + wait.nanoseconds, 10**9))
    if isinstance(value, pandas.Period):
        value = value.start_time
    return value.isoformat(" ") if isinstance(value, datetime) else str(value)
