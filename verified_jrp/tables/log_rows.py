"""The columns of an order log, read cell by cell, and which of its rows are usable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, Column, Readings
from verified_jrp.tables.columns import TIME, Body, Role
from verified_jrp.tables.times import joined, kind_of

T = TypeVar("T")


class Selection(NamedTuple):
    """The indices of the rows that become requests, and what is to be said of the others."""

    usable: list[int]
    notices: list[str]

    def values(self, column: Column, values: Mapping[Cell, T]) -> list[T]:
        """The value of each usable row's cell."""
        cells = column.cells
        return [values[cells[index]] for index in self.usable]


def find_columns(body: Body, roles: Sequence[Role]) -> tuple[dict[str, Column], set[int]]:
    """The column of each role that the log has, by the role's name; and their positions."""
    columns: dict[str, Column] = {}
    taken: dict[int, str] = {}
    for role in sorted(roles, key=lambda role: not role.named):
        found = body.candidates(role)
        if not role.named:
            found = [i for i in found if i not in taken] or found * role.required
        for position in found:
            if (other := taken.setdefault(position, role.name)) != role.name:
                raise InputError(
                    f"column {body.title(position)} cannot be both the {other} and the {role.name}"
                )
        if role.name == TIME.name:
            columns[role.name] = _time_column(body, role, found)
        elif found:
            columns[role.name] = body.column(body.only(role, found))
    return {role.name: columns[role.name] for role in roles if role.name in columns}, set(taken)


def _time_column(body: Body, role: Role, found: list[int]) -> Column:
    if len(role.named) > 2:
        raise InputError("give --time-column once, or twice for a date and a time of day")
    columns = [body.column(position) for position in found]
    if len(columns) == 2 and (role.named or sorted(map(kind_of, columns)) == ["clock", "date"]):
        return joined(*columns)
    if not body.rows:
        return columns[0]
    body.only(role, found)
    if not role.named and kind_of(columns[0]) == "clock":
        raise InputError(
            f"column {columns[0].title} has times of day and no dates; give --time-column for "
            "the dates and again for it, or only for it if all rows are of one day"
        )
    return columns[0]


def select_rows(
    count: int,
    faults: Sequence[tuple[Column, Mapping[Cell, str]]],
    overfull: Mapping[int, str],
    returns: set[int],
    skip_bad_rows: bool,
) -> Selection:
    """Drop returns, whatever else their row holds. Any other fault is an error unless skipped."""
    returns = returns - overfull.keys()
    faulty = [(column, found) for column, found in faults if found]
    bad = set(overfull)
    for column, found in faulty:
        bad.update(index for index, cell in enumerate(column.cells) if cell in found)
    bad -= returns
    dropped = bad | returns
    selection = Selection([index for index in range(count) if index not in dropped], [])
    if returns:
        rows = plural(len(returns), "row")
        selection.notices.append(f"skipped {rows} whose quantity is not positive (returns)")
    if bad:
        index = min(bad)
        first = overfull.get(index) or next(
            f"{column.place_at(index)} {found[column.cells[index]]}"
            for column, found in faulty
            if column.cells[index] in found
        )
        rows = plural(len(bad), "bad row")
        if not selection.usable:
            raise InputError(f"{first}; no row is usable, so check the columns and the format")
        if not skip_bad_rows:
            raise InputError(f"{first}; correct it, or give --skip-bad-rows to skip {rows}")
        selection.notices.append(f"skipped {rows}; the first: {first}")
    return selection


def item_weights(
    items: Sequence[str], column: Column, weights: Readings[Rational], selection: Selection
) -> dict[str, Rational]:
    """Each item's weight from the log's own column, on which its usable rows must agree."""
    first: dict[str, int] = {}
    catalogue: dict[str, Rational] = {}
    for item, index in zip(items, selection.usable, strict=True):
        weight = weights.values[column.cells[index]]
        earlier = first.setdefault(item, index)
        if catalogue.setdefault(item, weight) != weight:
            raise InputError(
                f"{column.place_at(index)} is not the weight that row {column.rows[earlier]} gives "
                f"{quote(item)}; an item has one weight, so correct it, or give --weights FILE "
                "or --weight-column none"
            )
    return catalogue


def plural(count: int, noun: str) -> str:
    """A count with its noun."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
