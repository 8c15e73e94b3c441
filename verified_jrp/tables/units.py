"""Weights with their units, which a cell, a column of units or a heading may name."""

from __future__ import annotations

import re
from typing import NamedTuple

from invariants.numbers import ONE, Rational
from verified_jrp.tables.cells import Cell, Column, NumberReader, Readings, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.contents import kind_of
from verified_jrp.tables.headings import key_of, says, words_of
from verified_jrp.tables.remarks import Remarks

_POUND = Rational(45_359_237, 100_000)  # the international pound, by definition
GRAMS = {
    "mg": Rational(1, 1000),
    "g": ONE,
    "kg": Rational(1000),
    "t": Rational(10**6),
    "oz": _POUND / 16,
    "lb": _POUND,
}
_NAMES = {
    "mg": "mg|mgm|milligrams?",
    "g": "g|gr|grs|gms?|grm|gramm?e?s?|gram[ao]s|grammi|\u0433|\u0433\u0440|克",
    "kg": "kgs?|kgm|kilos?|[kq]u?ilogramm?[eao]?s?|кг|千克|公斤",
    "t": "t|tne|tonnes?|tonnen|toneladas?|т",
    "oz": "oz|onz|ounces?",
    "lb": "lbs?|lbr|pounds?|libras?",
}
_UNIT_HEADING = ".*(unit|uom|einheit|unidad|eenheid).*|um"
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_]+)\.?")


class Weights(NamedTuple):
    """A column of weights. `unit` is that of the readings, if the table names one."""

    column: Column
    readings: Readings[Rational]
    unit: str | None


def unit_called(text: str) -> str | None:
    """The short name of a unit of weight."""
    key = key_of(text[:30])
    return next((unit for unit, names in _NAMES.items() if re.fullmatch(names, key)), None)


def unit_in(heading: str) -> str | None:
    """The one unit that a heading names.

    >>> [unit_in(text) for text in ("Weight (g)", "weight_lbs", "WEIGHTKG", "Mass", "kg or lb")]
    ['g', 'lb', 'kg', None, None]
    """
    if re.search(r"[(\[]\D*10{1,3} ?[^\W\d]", heading):  # as in (100 g)
        return None
    words = [re.sub("^(net|gross)?(weight|gewicht)(in)?", "", word) for word in words_of(heading)]
    units = set(map(unit_called, words)) - {None}
    return units.pop() if len(units) == 1 else None


def split_unit(cell: Cell) -> tuple[Cell, str | None]:
    """A cell such as "500 g" as its number and its unit."""
    match = _WITH_UNIT.fullmatch(text_of(cell)[:200])
    unit = unit_called(match[2]) if match else None
    return (match[1], unit) if match and unit else (cell, None)


def is_weighable(body: Body, position: int) -> bool:
    """Whether a column holds numbers, with or without a unit."""
    if body.kind(position) != "text":
        return body.kind(position) not in ("empty", "units")
    return any(split_unit(cell)[1] for cell in body.sample(position))


def read_weights(
    body: Body, position: int, numbers: NumberReader, column: Column | None = None
) -> Weights:
    """The weights of the column at this position, or those in `column`, all in one unit."""
    column = body.column(position) if column is None else column
    readings = numbers.read(column, lambda cell: split_unit(cell)[0])
    default = unit_in(body.header[position])
    # Beside a heading with a unit, as in "Variant Grams", such a column says how a shop shows it.
    if default is None and (units := _column_of_units(body, position)) is not None:
        column, readings = _beside(column, readings, body.column(units))
    own = {cell: split_unit(cell)[1] or default for cell in readings.values}
    named = list(dict.fromkeys(filter(None, own.values())))
    if not named:
        return Weights(column, readings, None)
    unit = default or (named[0] if len(named) == 1 else "kg")
    for cell, name in own.items():
        value = readings.values.pop(cell)
        if name is None and len(named) > 1:
            readings.faults[cell] = "has no unit, where the other rows have several"
        else:
            readings.values[cell] = value * GRAMS[name or unit] / GRAMS[unit]
    if set(named) != {unit}:
        body.remarks.notices.append(f"the weights in {', '.join(named)} are brought to {unit}")
    return Weights(column, readings, unit)


def positive(weights: Weights) -> Weights:
    """The weights, among which one that is not positive is a fault."""
    readings = weights.readings
    faults = {cell: "is not a positive weight" for cell, w in readings.values.items() if w <= 0}
    values = {cell: w for cell, w in readings.values.items() if w > 0}
    return weights._replace(readings=Readings(values, readings.faults | faults))


def conversion(weights: Weights, tariff: Weights | None, remarks: Remarks) -> Rational:
    """What brings the weights to the tariff's unit. A unit that only one side names is doubted."""
    own, wanted = weights.unit, tariff.unit if tariff else None
    if own and wanted:
        if own != wanted:
            remarks.notices.append(f"the weights are converted from {own} to the tariff's {wanted}")
        return GRAMS[own] / GRAMS[wanted]
    if tariff is None:
        if own not in (None, "kg"):
            remarks.notices.append(f"the ordering cost is taken to be for weights in {own}")
    elif (own or wanted) not in (None, "kg") or _may_differ(weights, tariff):
        sides = [f"in {unit or 'no known unit'}" for unit in (own, wanted)]
        remarks.warn(
            f"the weights are {sides[0]} and the tariff is {sides[1]}, so nothing is converted; "
            "if their units differ, name both in the headings, as in 'weight (g)'"
        )
    return ONE


def _may_differ(weights: Weights, tariff: Weights) -> bool:
    """Whether a heading names a unit that is unknown, or most items lie far past the tariff."""
    notes = [re.findall(r"[(\[](.*?)[)\]]", side.column.title) for side in (weights, tariff)]
    if any(notes[i] and side.unit is None for i, side in enumerate((weights, tariff))):
        return notes[0] != notes[1]
    values = sorted(weights.readings.values.values())
    heaviest = max(tariff.readings.values.values(), default=None)
    return bool(values and heaviest and values[len(values) // 2] > 10 * heaviest)


def _column_of_units(body: Body, position: int) -> int | None:
    """One that is headed as the weight's unit; or else the nearest with units of weight alone.

    A column with kg and pcs tells how items are sold, and not how they are weighed.
    """
    found = []
    for other in body.holding("units", "text", but=[position]):
        heading = body.header[other]
        texts = set(map(text_of, body.sample(other))) - {""}
        masses = {text for text in texts if unit_called(text)}
        of_weight = says(heading, ".*(weight|gewicht|poids|peso).*|mass|wt|gewei")
        is_unit = not heading or says(heading, _UNIT_HEADING) or any(len(t) > 1 for t in masses)
        sold_by = says(heading, "sales?|order|price|base|qty|quantity") or any(
            kind_of(text) == "units" for text in texts - masses
        )
        if masses and (of_weight or (is_unit and not sold_by and 2 * len(masses) >= len(texts))):
            found.append((not of_weight, abs(other - position), other < position, other))
    return min(found)[-1] if found else None


def _beside(
    column: Column, readings: Readings[Rational], units: Column
) -> tuple[Column, Readings[Rational]]:
    """Each number with its row's unit, as if they stood in one cell."""
    joined: Readings[Rational] = Readings()
    cells: dict[tuple[Cell, Cell], Cell] = {}
    pairs = list(zip(column.cells, units.cells, strict=True))
    for number, unit in dict.fromkeys(pairs):
        name = text_of(unit)
        bare = number in readings.faults or not name or split_unit(number)[1]
        cell = cells[number, unit] = number if bare else f"{text_of(number)} {name}"
        if number in readings.faults:
            joined.faults[cell] = readings.faults[number]
        elif name and not split_unit(cell)[1]:
            joined.faults[cell] = f"is not in one of the units {', '.join(GRAMS)}"
        else:
            joined.values[cell] = readings.values[number]
    title = f"{column.title} with {units.title}"
    return Column(title, [cells[pair] for pair in pairs], column.rows), joined
