"""Which rows of an order log become requests."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple, TypeVar

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, Column, Readings
from verified_jrp.tables.remarks import Remarks, plural

T = TypeVar("T")


class Faults(NamedTuple):
    """What is wrong with a column's cells, and a way out other than skipping their rows."""

    column: Column
    found: Mapping[Cell, str]
    advice: str = ""


class Selection(NamedTuple):
    """The indices of the rows that become requests, and what is to be said of the others."""

    usable: list[int]
    notices: list[str]

    def cells(self, column: Column) -> Iterator[Cell]:
        """The cell of each usable row."""
        return map(column.cells.__getitem__, self.usable)

    def values(self, column: Column, values: Mapping[Cell, T]) -> list[T]:
        """The value of each usable row's cell."""
        return list(map(values.__getitem__, self.cells(column)))


def select_rows(
    count: int,
    faults: Sequence[Faults],
    overfull: Mapping[int, str],
    returns: set[int],
    skip_bad_rows: bool,
    remarks: Remarks,
) -> Selection:
    """Drop returns, whatever else their row holds. Any other fault is an error unless skipped."""
    returns = returns - overfull.keys()
    bad = set(overfull)
    reports = [(min(bad), overfull[min(bad)], "")] if bad else []
    for column, found, advice in faults:
        rows = (i for i, cell in enumerate(column.cells) if cell in found) if found else ()
        if own := [index for index in rows if index not in returns and index not in overfull]:
            fault = found[column.cells[own[0]]]
            if bad.isdisjoint(own[:1]):
                reports.append((own[0], f"{column.place_at(own[0])} {fault}", advice))
            bad.update(own)
    dropped = bad | returns
    selection = Selection(list(filterfalse(dropped.__contains__, range(count))), [])
    if returns:
        skipped = plural(len(returns), "row")
        selection.notices.append(f"skipped {skipped} whose quantity is not positive (returns)")
    skipped = plural(len(bad), "bad row")
    for _, report, advice in sorted(reports):
        if not selection.usable:
            remarks.ask(f"{report}; no row is usable, so check the columns and the format{advice}")
        elif not skip_bad_rows:
            remarks.ask(f"{report}; correct it{advice}, or give --skip-bad-rows to skip {skipped}")
    if reports:
        selection.notices.append(f"skipped {skipped}; the first: {min(reports)[1]}")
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
