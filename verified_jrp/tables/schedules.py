"""A schedule as a CSV file that is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache

from invariants.numbers import Number, nearby
from invariants.schedule import Order
from verified_jrp.files.disk import PathLike, label, write_atomically
from verified_jrp.model.errors import InputError, plain
from verified_jrp.model.instance import Instance
from verified_jrp.tables.calendars import Calendar

_ROUNDING = Context(prec=15, Emax=MAX_EMAX, Emin=MIN_EMIN)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t|[a-z]*ber)?"
# Many spreadsheets split at semicolons, so a cell may also begin after one.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[ "]*+[=+\-@\uff1d\uff0b\uff0d\uff20])""")
_KEPT_AS_IT_IS = re.compile(r"0|[1-9][0-9]{0,10}")
_TAKEN_FOR_A_VALUE = re.compile(
    rf"[($€£.]?\d[\d\s.,:/%$€£)-]*+(?:e[+-]?\d+|[ap]m|(?<= )[ap]|{_MONTH}[\d\s./-]*)?"
    rf"|{_MONTH}[\s./-]*\d[\d\s.,/-]*|true|false|['#].*",
    re.IGNORECASE,
)


def write_schedule(
    path: PathLike, instance: Instance, orders: Iterable[Order], calendar: Calendar | None = None
) -> None:
    """Write one row for each request, order by order. Empty services order nothing and have none.

    Times are rounded to 15 digits. With a calendar, each has its real date beside it.
    """
    requests = {request.id: request for request in instance.requests}
    text = cache(as_text)

    def when(time: Number) -> list[str]:
        return [calendar.format(time), _decimal(time)] if calendar else [_decimal(time)]

    output = io.StringIO()
    writer = csv.writer(output)
    times = ["date", "time"] if calendar else ["time"]
    writer.writerow(["order", *times, "item", "request", *(f"arrival_{name}" for name in times)])
    for number, order in enumerate((order for order in orders if order.served), 1):
        placed = when(order.time)
        writer.writerows(
            [number, *placed, text(request.item), as_text(request.id), *when(request.arrival)]
            for request in map(requests.__getitem__, order.served)
        )
    content = output.getvalue()
    # Without a byte-order mark, Excel reads anything but ASCII in the local code page.
    write_atomically(path, content if content.isascii() else f"\ufeff{content}")


def require_csv_name(path: PathLike) -> None:
    """A spreadsheet would not open CSV under a workbook's name, or split it under a TSV's."""
    if label(path).lower().removesuffix(".gz").endswith((".xlsx", ".xls", ".ods", ".tsv")):
        raise InputError(f"cannot write {label(path)}: a schedule is CSV, so end its name in .csv")


def as_text(name: str) -> str:
    """A name as a cell, with an apostrophe where a spreadsheet would run it or change it.

    >>> print(*map(as_text, ["bolt", "71053", "=1+1", "007", "3-4"]))
    bolt 71053 '=1+1 '007 '3-4
    """
    if not name.isprintable():
        name = plain(name)
    if _TAKEN_FOR_A_VALUE.fullmatch(name.strip()) and not _KEPT_AS_IT_IS.fullmatch(name):
        name = f"'{name}"
    return _FORMULA.sub("'", name)


def _decimal(time: Number) -> str:
    value = nearby(time)
    rounded = _ROUNDING.divide(Decimal(int(value.numerator)), Decimal(int(value.denominator)))
    return f"{rounded:g}"
