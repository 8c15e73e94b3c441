"""Helpers for the tests of order logs."""

import io
from fractions import Fraction

import pytest

from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError
from verified_jrp.tables.logs import read_log

COST = Cost.levels([(10, 8), (25, 3)])

CLEAN = """\
date,item,quantity
2011-11-02 08:30:00,bolt,3000
2011-11-02 14:00:00,écrou,2.5
2011-11-13 08:30:00,bolt,7
"""
# The item, the hours since the first row, and the quantity.
EXPECTED = [("bolt", 0, 3000), ("écrou", Fraction(11, 2), Fraction(5, 2)), ("bolt", 264, 7)]


def read(content, **options):
    """The log with this text or these bytes, at rate 1 and with t in hours."""
    data = content.encode() if isinstance(content, str) else content
    return read_log(data, COST, Delay.linear(1), **{"time_unit": "hour", **options})


def rows(content, **options):
    """The item, arrival and quantity of each request."""
    requests = read(content, **options).instance.requests
    return [(request.item, request.arrival, request.delay.times) for request in requests]


def told(content, **options):
    return "\n".join(read(content, **options).notices)


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return str(caught.value)


def workbook(**sheets):
    """The bytes of an xlsx file with these rows on these sheets."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name.startswith("hidden") else "visible"
        for row in table:
            sheet.append(row)
    book.save(output := io.BytesIO())
    return output.getvalue()
