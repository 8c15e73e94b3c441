"""The columns of a log that has one request in each row."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from verified_jrp.model.errors import InputError
from verified_jrp.tables.cells import Cell, Column, is_broken, text_of
from verified_jrp.tables.columns import Body
from verified_jrp.tables.date_parts import time_column
from verified_jrp.tables.headings import (
    DATE_PARTS,
    LABEL,
    LATER,
    MEASURE,
    MONEY,
    NOT_DEMAND,
    ORDERED,
    QUANTITY,
    TIME,
    Role,
    key_of,
    says,
)
from verified_jrp.tables.time_columns import time_positions
from verified_jrp.tables.units import is_weighable

_NO_QUANTITY = "|".join([LABEL, MONEY, MEASURE, NOT_DEMAND, *DATE_PARTS.values()])


class Layout(NamedTuple):
    """A log's columns by role, with one cell for each row that may become a request.

    `times` has every time of the table, also those without a request, as any may settle the order
    of day and month. `origins` gives each cell's index in the body, if that is not its own.
    """

    columns: dict[str, Column]
    times: Column | None
    weight: int | None
    overfull: Mapping[int, str]
    origins: list[int] | None = None


def long_layout(body: Body, roles: Mapping[str, Role]) -> Layout:
    """Find the column of each role. A role that stays open is asked about, and left out."""
    found: dict[str, list[int]] = {}
    taken: dict[int, str] = {}
    for role in sorted(roles.values(), key=lambda role: not role.named):
        with body.remarks.asking():
            if role.name == TIME.name:
                positions = time_positions(body, role, taken)
            else:
                positions = body.named(role) or choose(body, role, taken)
            for position in positions:
                if (other := taken.setdefault(position, role.name)) != role.name:
                    raise InputError(
                        f"column {body.title(position)} cannot be both the {other} "
                        f"and the {role.name}"
                    )
            found[role.name] = positions
    if found.get(QUANTITY.name) == []:
        _warn_of_numbers(body, taken)
    body.drop_debris(taken)
    columns = {
        name: time_column(body, found[name]) if name == TIME.name else body.column(found[name][0])
        for name in roles
        if found.get(name)
    }
    weight = next(iter(found.get("weight", ())), None)
    return Layout(columns, columns.get(TIME.name), weight, body.overfull(taken))


def choose(body: Body, role: Role, taken: Collection[int]) -> list[int]:
    """The column of the item, the quantity or the weight, if there is one.

    An empty column or a column of units is no candidate, whatever its heading.
    """
    headed = body.headed(role, taken)
    if not body.rows and headed:
        return headed[:1]
    found = [i for i in headed if body.kind(i) not in ("empty", "units")]
    if role.name == "item":
        return [_item(body, role, found, taken)]
    # The least headings, such as "Unidades", also stand over the names of units.
    found = [i for i in found if role.rank(body.header[i]) != 2 or _may_be_numbers(body.sample(i))]
    sound = [i for i in found if is_weighable(body, i)]
    found = sound or [i for i in found if _may_be_numbers(body.sample(i))]
    if not found:
        if lost := [i for i in headed if body.kind(i) != "units"]:
            what = "is empty" if body.kind(lost[0]) == "empty" else "has no numbers"
            body.remarks.warn(f"column {body.title(lost[0])} {what}, so it is no {role.name}")
        return []
    if role.name == QUANTITY.name:
        return [_quantity(body, role, found)]
    return [body.only(role, body.best(role, found))]


def _may_be_numbers(cells: list[Cell]) -> bool:
    """Cells such as "2 pcs" or #REF! are faults to be shown, where mere words are no candidate."""
    tried = [is_broken(c) or any(map(str.isdigit, text_of(c)[:100])) for c in cells if text_of(c)]
    return 2 * sum(tried) >= len(tried)


def _item(body: Body, role: Role, found: list[int], taken: Collection[int]) -> int:
    if not found:
        others = [i for i in body.positions if i not in taken and body.kind(i) != "empty"]
        likely = [i for i in others if body.kind(i) == "text" or says(body.header[i], LABEL)]
        raise InputError(
            f"no column with values is headed like the item; {body.hint(role, likely or others)}, "
            f"or {role.flag} none if all rows are one item"
        )
    # "Stock" alone is more often a count than a name.
    found = [
        i for i in found if key_of(body.header[i]) != "stock" or body.kind(i) != "number"
    ] or found
    best = body.best(role, found)
    chosen = body.only(role, best)
    # A code and a name that stand for the same items have about as many values.
    count = len(set(body.sample(chosen)))
    finer = [i for i in found if i not in best and len(set(body.sample(i))) >= 2 * count]
    if rivals := [i for i in finer if not says(body.header[i], "desc.*|bezeichnung|designation")]:
        body.warn_of_rivals(role, chosen, rivals)
    return chosen


def _quantity(body: Body, role: Role, found: list[int]) -> int:
    """What was ordered outranks what was shipped, and that outranks what is in stock."""

    def merit(position: int) -> tuple[bool, bool, int, bool]:
        heading = body.header[position]
        stock, later = says(heading, f"{NOT_DEMAND}|{MONEY}"), says(heading, LATER)
        return stock, later, role.rank(heading) or 0, not says(heading, ORDERED)

    ranked = body.distinct(sorted(found, key=merit))
    best = [i for i in ranked if merit(i) == merit(ranked[0])]
    chosen = body.only(role, best)
    if rivals := ranked[len(best) :]:
        body.warn_of_rivals(role, chosen, rivals)
    elif merit(chosen)[0]:
        others = _numbers(body, [chosen])
        body.remarks.warn(
            f"the quantity is column {body.title(chosen)}, which may not be what was ordered; "
            f"settle it with {body.flags(role, [chosen, *others], 'none')}"
        )
    return chosen


def _warn_of_numbers(body: Body, taken: Collection[int]) -> None:
    if likely := _numbers(body, taken):
        body.remarks.warn(
            f"each row counts as one unit, but column {' or '.join(map(body.title, likely))} "
            f"may be the quantity; settle it with {body.flags(QUANTITY, likely, 'none')}"
        )


def _numbers(body: Body, taken: Collection[int]) -> list[int]:
    """The columns of numbers that neither their heading nor a count of the rows explains."""
    found = []
    for position in body.holding("number", but=taken):
        heading = body.header[position]
        top = [text_of(cell) for cell in body.sample(position)[:20]]
        counts = [list(map(str, range(first, first + len(top)))) for first in (0, 1)]
        explained = says(heading, _NO_QUANTITY) and not says(
            heading, "of|sold|ordered|size|amount|items"
        )
        if not explained and top not in counts[: 1 + (len(top) > 3)] and set(top) != {"1"}:
            found.append(position)
    return found
