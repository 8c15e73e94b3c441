"""A tariff: the price of a whole order by its weight, as points or as bands."""

from __future__ import annotations

import re
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from invariants.numbers import ONE, ZERO, Rational
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError
from verified_jrp.tables.bands import in_words, is_open, side_of, sided
from verified_jrp.tables.cells import Column, NumberReader, Readings
from verified_jrp.tables.columns import Body
from verified_jrp.tables.headings import ANY_WEIGHT, LABEL, MEASURE, PRICE, Role, says
from verified_jrp.tables.hulls import Point, concave_hull, height
from verified_jrp.tables.pairs import mapping, open_pairs, pair_among, require_readable, use_columns
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.sources import TableOptions
from verified_jrp.tables.units import GRAMS, Weights, is_weighable, read_weights

_WEIGHT = ANY_WEIGHT._replace(flag="--tariff-weight-column")
_PRICE = PRICE._replace(flag="--tariff-price-column")
_PER_UNIT = re.compile(
    r"(?:(?:per|pro|je|por|par|al)[\W_]*|/ ?)(?:100 ?)?"
    r"(?:kg|kilo|lb|pound|unit|cwt|tonne|t\b|g\b|oz)"
    r"|unit.?(?:price|cost)|kilopreis",
    re.IGNORECASE,
)
_PART_OF_A_PRICE = "min|minimum.*|mindest.*|minim[oa]|base|basic|grund.*|surcharge|extra|additional"
_WHOLE = "a tariff gives the price of the whole order"
_OFFER = "--concave-hull uses the least concave cost on or above the tariff"


class Tariff(NamedTuple):
    """The ordering cost, and the weights at which the table gives it."""

    cost: Cost
    weights: Weights


class _Stretch(NamedTuple):
    """A row of the tariff: its price holds from `start` to `end`, which are equal for a point."""

    start: Rational
    end: Rational
    price: Rational
    row: int


def read_tariff(
    content: object,
    options: TableOptions,
    remarks: Remarks,
    names: tuple[str | None, str | None] = (None, None),
    hull: bool = False,
) -> Tariff:
    """The cost that a table gives, in rows of any order. `names` are the user's two columns."""
    roles = _WEIGHT.given(names[0]), _PRICE.given(names[1])
    body, numbers = open_pairs(content, roles, options, remarks)
    start, weight, price = _positions(body, roles)
    use_columns(body, weight, price, *start)
    column, prices = body.column(weight), body.column(price)
    used = " to ".join(map(body.title, [*start, weight]))
    remarks.notices.insert(0, f"columns used: weight {used}, price {prices.title}")
    paid = numbers.read(prices)
    paid.faults |= {cell: "is negative" for cell, value in paid.values.items() if value < 0}
    sides = (body.column(start[0]), column) if start else in_words(column)
    if sides or side_of(body.header[weight]) == "end":
        starts, ends = sides or (column._replace(cells=[""] * len(column.cells)), column)
        lows = _bounds(body, [*start, weight][0], starts, numbers)
        weights = _bounds(body, weight, ends, numbers)
        require_readable(remarks, *(side[:2] for side in (lows, weights)), (prices, paid))
        weights = weights._replace(unit=weights.unit or lows.unit)
        return Tariff(_cost(_bands(lows, weights, prices, paid), True, hull, remarks), weights)
    if side_of(body.header[weight]) == "start":
        remarks.warn(
            f"column {column.title} may give the starts of bands, but its rows are joined by "
            "straight lines; for bands, add a column 'to'"
        )
    weights = read_weights(body, weight, numbers)
    require_readable(remarks, weights[:2], (prices, paid))
    points = mapping(weights.column, weights.readings, prices, paid)
    rows = sorted(_Stretch(x, x, y, prices.rows[index]) for x, (index, y) in points.items())
    return Tariff(_cost(rows, False, hull, remarks), weights)


def _positions(body: Body, roles: tuple[Role, Role]) -> tuple[list[int], int, int]:
    """The column where bands start if there is one, that of the weight, and that of the price."""
    starts, ends = sided(body, "start"), sided(body, "end")
    masses = [i for i in body.headed(_WEIGHT) if is_weighable(body, i) or in_words(body.column(i))]
    masses = [i for i in masses if _PRICE.rank(body.header[i]) != 0] or masses
    weights = body.best(_WEIGHT, [i for i in masses if i not in starts]) or ends or masses
    weights = body.named(roles[0]) or weights
    prices = body.named(roles[1]) or _price(body, [*weights, *starts, *ends])
    weight, price = pair_among(body, roles, [weights, prices], but=starts if ends else [])
    if weight in starts and ends:
        weight = min(ends, key=lambda end: abs(end - weight - 1))
    if _PER_UNIT.search(body.header[price]):
        raise InputError(f"column {body.title(price)} is a price for each unit of weight; {_WHOLE}")
    start = sorted(starts, key=lambda start: abs(weight - start - 1))[: weight in ends]
    return start, weight, price


def _price(body: Body, taken: list[int]) -> list[int]:
    """The column of prices, if one is likely. Among several the user must choose."""
    numeric = body.holding("number", but=taken)
    headed = [i for i in body.headed(_PRICE, but=taken) if body.kind(i) != "empty"]
    headed = [i for i in headed if i in numeric] or headed
    unheaded = [i for i in numeric if i not in headed and not _is_no_price(body.header[i])]
    found = body.distinct([*headed, *unheaded])
    if not taken or len(found) < 2:  # until the weight is known, any number may be the weight
        return found if taken else headed
    if (
        len(body.best(_PRICE, found)) == 1
        and headed
        and not says(body.header[found[0]], _PART_OF_A_PRICE)
    ):
        body.warn_of_rivals(_PRICE, found[0], found[1:])
        return found[:1]
    whole = [i for i in found if not _PER_UNIT.search(body.header[i])] or found
    body.remarks.ask(
        f"the price is ambiguous: it could be column {' or '.join(map(body.title, found))}; "
        f"{_WHOLE}, and if one column has it, choose with {body.flags(_PRICE, whole)}"
    )
    return whole[:1]


def _is_no_price(heading: str) -> bool:
    """A column 'Zone' numbers the zones, but 'Zone 2' has prices."""
    return says(heading, f"{LABEL}|{MEASURE}|tax|vat") and not re.search(
        r"\d|zone\W+\w", heading.lower()
    )


def _bounds(body: Body, position: int, column: Column, numbers: NumberReader) -> Weights:
    """One side of the bands, where a cell may leave the side open."""
    weights = read_weights(body, position, numbers, column)
    for cell in filter(is_open, list(weights.readings.faults)):
        del weights.readings.faults[cell]
    return weights


def _bands(
    lows: Weights, highs: Weights, prices: Column, paid: Readings[Rational]
) -> list[_Stretch]:
    """Each band starts where the one before it ends."""
    scale = GRAMS[lows.unit] / GRAMS[highs.unit] if lows.unit and highs.unit else ONE
    sides = [map(side.readings.values.get, side.column.cells) for side in (lows, highs)]
    given = zip(*sides, map(paid.values.__getitem__, prices.cells), strict=True)
    rows = dict(zip(given, prices.rows, strict=True))
    bands: list[_Stretch] = []
    last_is_open = False
    for low, high, price in sorted(rows, key=lambda band: (band[1] is None, band[1] or ZERO)):
        row, stated = rows[low, high, price], None if low is None else low * scale
        start = bands[-1].end if bands else stated or ZERO
        if start < 0 or (high is not None and high < (stated or ZERO)):
            raise InputError(f"row {row}: the band ends before it starts, or starts below 0")
        if bands and (last_is_open or high == start or (stated is not None and stated < start)):
            raise InputError(
                f"row {row}: the band overlaps that of row {bands[-1].row}; "
                "keep one price for each weight, such as those of one zone"
            )
        last_is_open = high is None
        bands.append(_Stretch(start, start + 1 if high is None else high, price, row))
    return bands


def _cost(rows: list[_Stretch], banded: bool, hull: bool, remarks: Remarks) -> Cost:
    points: list[Point] = sorted({(x, row.price) for row in rows for x in (row.start, row.end)})
    if len({x for x, _ in points}) < 2 or points[0][0] < 0:
        return Cost.points(points[:1] if points[0][0] >= 0 else points)  # it names the fault
    if len(rows) > 1 and rows[0].price > rows[-1].price:
        raise InputError(
            f"the price decreases from row {rows[0].row} to row {rows[-1].row}, as a price for "
            f"each unit of weight would; {_WHOLE}"
        )
    corners = concave_hull(points)
    gaps = [(height(corners, row.end) - row.price, row) for row in rows]
    gap, worst = max(gaps, key=lambda entry: entry[0])
    if gap > 0:
        shares = [gap / row.price for gap, row in gaps if row.price > 0]
        free = any(gap > 0 and row.price == 0 for gap, row in gaps)
        share = "" if free else f", and by at most {_rounded_up(100 * max(shares), 1)}%"
        excess = f"overprices by at most {_rounded_up(gap, 2)} (in row {worst.row}){share}"
        if not hull:
            raise InputError(f"{_first_fault(rows, banded)}; {_OFFER}, which {excess}")
        remarks.notices.append(f"the concave hull of the tariff {excess}")
    elif not banded and corners[0] != points[0] and not hull:
        raise InputError(
            f"row {rows[0].row}: extended to weight 0 the cost is negative; {_OFFER}, from 0 on"
        )
    if banded:
        remarks.notices.append("an order heavier than the last band costs what that band costs")
    return Cost.points(corners)


def _first_fault(rows: list[_Stretch], banded: bool) -> str:
    for before, row in pairwise(rows):
        if row.price < before.price:
            return f"row {row.row}: the price decreases at weight {_rounded_up(row.start, 6)}"
        if banded and row.price > before.price:
            return (
                f"row {row.row}: the tariff is a staircase of bands, which is not concave: "
                f"the price jumps at weight {_rounded_up(row.start, 6)}"
            )
    for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
        if row.price < height([(r.end, r.price) for r in (before, after)], row.end):
            return f"row {row.row}: the cost is not concave at weight {_rounded_up(row.end, 6)}"
    return f"row {rows[0].row}: extended to weight 0 the cost is negative"


def _rounded_up(value: Rational, places: int) -> str:
    whole, part = divmod(ceil(value * 10**places), 10**places)
    return f"{whole}.{int(part):0{places}}".rstrip("0").rstrip(".")
