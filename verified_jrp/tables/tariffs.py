"""The two small tables that go with a log: a tariff, and the items' weights."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from invariants.numbers import Rational
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.tables.cells import Column, NumberReader, Readings, read_names
from verified_jrp.tables.columns import (
    ANY_WEIGHT,
    ITEM,
    PRICE,
    QUANTITY,
    TIME,
    Body,
    Role,
    find_body,
    fit,
    is_blank,
)
from verified_jrp.tables.reader import read_table

Key = TypeVar("Key")


class TableOptions(NamedTuple):
    """What a table may leave open, and the limits."""

    decimal_comma: bool | None = None
    encoding: str | None = None
    limits: Limits = DEFAULT_LIMITS


def read_tariff(data: bytes, options: TableOptions) -> tuple[Cost, list[str]]:
    """The cost through a table's (weight, price) points, in any order; and notices."""
    weights, prices, numbers = _two_columns(data, ANY_WEIGHT, PRICE, options)
    if re.search(
        r"per[\W_]*(?:kg|lb|unit)|/ ?(?:kg|lb|unit)|unit.?(?:price|cost)", prices.title.lower()
    ):
        raise InputError(
            f"column {prices.title} is a price for each unit of weight; "
            "a tariff gives the price of the whole order"
        )
    points = _mapping(weights, numbers.read, prices, numbers.read(prices))
    return Cost.points(sorted(points.items())), numbers.notices


def read_weight_table(data: bytes, options: TableOptions) -> tuple[dict[str, Rational], list[str]]:
    """The weight of each item in a table, and notices."""
    items, weights, numbers = _two_columns(data, ITEM, ANY_WEIGHT, options)
    if not ANY_WEIGHT.matches([weights.title]) and any(
        role.matches([weights.title]) for role in (PRICE, QUANTITY, TIME)
    ):
        raise InputError(f"column {weights.title} is not a weight; if it is, head it 'weight'")
    if not weights.cells:
        raise InputError("the table has no rows")
    return _mapping(items, read_names, weights, positive(numbers.read(weights))), numbers.notices


def positive(weights: Readings[Rational]) -> Readings[Rational]:
    """The readings, in which a weight that is not positive is a fault."""
    faults = {cell: "is not a positive weight" for cell, w in weights.values.items() if w <= 0}
    values = {cell: w for cell, w in weights.values.items() if w > 0}
    return Readings(values, weights.faults | faults)


def _two_columns(
    data: bytes, key: Role, value: Role, options: TableOptions
) -> tuple[Column, Column, NumberReader]:
    roles = (key, value)
    table = read_table(data, lambda rows: fit(rows, roles), options.limits, options.encoding)
    body = find_body(table.rows, roles)
    positions = _positions(body, key, value)
    for message in body.overfull(len(body.header) - 1 in positions).values():
        raise InputError(message)
    keys, values = map(body.column, positions)
    used = f"columns used: {key.name} {keys.title}, {value.name} {values.title}"
    notices = [used, *table.notices, *body.notices]
    digits = options.limits.digits
    return keys, values, NumberReader(options.decimal_comma, table.separator, digits, notices)


def _positions(body: Body, key: Role, value: Role) -> tuple[int, int]:
    """By the headings. Of two columns, one heading is enough, and with none the key is first."""
    keys, values = key.matches(body.header), value.matches(body.header)
    if len(keys) == len(values) == 1 and keys != values:
        return keys[0], values[0]
    if not body.rows:
        raise InputError("the table has no rows")
    filled = [i for i in range(len(body.header)) if not is_blank(body.column(i).cells)]
    if len(filled) != 2:
        raise InputError(
            f"expected two columns, or among more one headed '{key.name}' and one '{value.name}'"
        )
    first, second = filled
    return (second, first) if keys == [second] or values == [first] else (first, second)


def _mapping(
    keys: Column,
    read_keys: Callable[[Column], Readings[Key]],
    values: Column,
    numbers: Readings[Rational],
) -> dict[Key, Rational]:
    names = read_keys(keys)
    found: dict[Key, tuple[int, Rational]] = {}
    for index, (key, value) in enumerate(zip(keys.cells, values.cells, strict=True)):
        for column, fault in ((keys, names.faults.get(key)), (values, numbers.faults.get(value))):
            if fault:
                raise InputError(f"{column.place_at(index)} {fault}; correct or delete the row")
        first, number = found.setdefault(names.values[key], (index, numbers.values[value]))
        if number != numbers.values[value]:
            raise InputError(
                f"{keys.place_at(index)} is also in row {keys.rows[first]}, "
                f"with another value in column {values.title}; keep one of the two"
            )
    return {key: number for key, (_, number) in found.items()}
