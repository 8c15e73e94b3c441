"""What a tariff and a table of weights share: two columns, of which one gives the other."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TypeVar

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError
from verified_jrp.tables.cells import Column, NumberReader, Readings, is_broken, text_of
from verified_jrp.tables.columns import Body, find_body, fit
from verified_jrp.tables.headings import Role
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.sources import TableOptions, table_in
from verified_jrp.tables.units import unit_called

Key = TypeVar("Key")


def open_pairs(
    content: object, roles: Sequence[Role], options: TableOptions, remarks: Remarks
) -> tuple[Body, NumberReader]:
    """The body of the table, and the reader of its numbers."""
    table = table_in(content, lambda rows: fit(rows, roles), options)
    body = find_body(table, roles, remarks)
    if not body.rows:
        raise InputError("the table has no rows")
    return body, NumberReader(
        options.decimal_comma, table.separator, options.limits.digits, remarks
    )


def pair_among(
    body: Body, roles: Sequence[Role], found: Sequence[list[int]], but: Collection[int] = ()
) -> tuple[int, int]:
    """The columns of two roles, given the candidates for each.

    Of two columns, one heading is enough, and with none they stand in the order of the roles.
    """
    found = [body.named(role) or some for role, some in zip(roles, found, strict=True)]
    if found[0] == found[1] and all(role.named for role in roles):
        raise InputError(
            f"column {body.title(found[0][0])} cannot be both the {roles[0].name} "
            f"and the {roles[1].name}"
        )
    for one, other in ((0, 1), (1, 0)):
        if (
            len(found[one]) == 1
            and not roles[other].named
            and (roles[one].named or found[0] != found[1])
        ):
            found[other] = [i for i in found[other] if i not in found[one]]
    filled = [i for i in body.positions if i not in but and _has_values(body, i)]
    if len(filled) == 2 and not (len(found[0]) == len(found[1]) == 1 and found[0] != found[1]):
        first, second = filled
        return (second, first) if found[0] == [second] or found[1] == [first] else (first, second)
    for role, own, taken in zip(roles, found, reversed(found), strict=True):
        if own:
            body.only(role, own)
        else:
            likely = [i for i in filled if i not in taken]
            if role.name != "item":
                likely = [i for i in likely if body.kind(i) == "number"] or likely
            body.remarks.ask(
                f"no column with values is headed like the {role.name}; {body.hint(role, likely)}"
            )
    if not all(found):
        body.remarks.require_settled()
    return found[0][0], found[1][0]


def use_columns(body: Body, *positions: int) -> None:
    """Drop debris outside these columns, and ask about a row whose cells have slipped."""
    body.drop_debris(positions)
    for message in body.overfull(positions).values():
        raise InputError(message)


def require_readable(
    remarks: Remarks, *columns: tuple[Column, Readings[Key] | Readings[Rational]]
) -> None:
    """Name the first bad cell of each column."""
    for column, readings in columns:
        bad = [index for index, cell in enumerate(column.cells) if cell in readings.faults]
        if bad:
            more = f" and {len(bad) - 1:,} more" * (len(bad) > 1)
            fault = readings.faults[column.cells[bad[0]]]
            remarks.ask(f"{column.place_at(bad[0])} {fault}; correct or delete the row{more}")
    if any(readings.faults for _, readings in columns):
        remarks.require_settled()


def mapping(
    keys: Column, names: Readings[Key], values: Column, numbers: Readings[Rational]
) -> dict[Key, tuple[int, Rational]]:
    """For each key, the index of its first row and its value, on which its rows must agree."""
    found: dict[Key, tuple[int, Rational]] = {}
    for index, (key, value) in enumerate(zip(keys.cells, values.cells, strict=True)):
        first, number = found.setdefault(names.values[key], (index, numbers.values[value]))
        if number != numbers.values[value]:
            raise InputError(
                f"{keys.place_at(index)} is also in row {keys.rows[first]}, "
                f"with another value in column {values.title}; keep one of the two"
            )
    return found


def _has_values(body: Body, position: int) -> bool:
    cells = dict.fromkeys(body.column(position).cells)
    if len(body.header) <= 2:
        return body.kind(position) != "empty"
    return any(text_of(c) and not is_broken(c) and not unit_called(text_of(c)) for c in cells)
