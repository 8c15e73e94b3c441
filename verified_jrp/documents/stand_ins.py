"""The stand-ins of an enclosure run in JSON. Reading them certifies them again.

    {"tolerance": "1/10000",
     "cost": [{"touches": WEIGHT, "sigma": SIGMA, "delta": DELTA}, ...],
     "delays": [{"expression": "t**1.5", "floor": FLOOR, "points": [[WAIT, DELAY], ...]}, ...]}

A delay's points follow (0, 0), and nothing is known past the last. Without a `floor`, as in the
records of release 1.0, the floor is 1e-6. sympy is imported only where there are stand-ins.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from invariants.numbers import Rational
from invariants.problem import Level
from invariants.schedule import Order, Rejected
from verified_jrp.documents.json_values import (
    as_list,
    as_object,
    as_rational,
    as_text,
    field,
    optional_field,
)
from verified_jrp.model.costs import CurvedCost
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, arithmetic_of, weight_range
from verified_jrp.model.limits import Limits
from verified_jrp.runs.arithmetic import read_tolerance

if TYPE_CHECKING:
    from verified_jrp.model.formulas.functions import Function
    from verified_jrp.model.stand_ins.chords import StandIn

_Stored = tuple[Rational | None, list[tuple[Rational, Rational]]]  # a floor and the points
_TANGENT = "touches", "sigma", "delta"


def stand_ins_to_json(instance: Instance) -> dict[str, object] | None:
    """All of the stand-ins that a run and its offline problem have needed. None if it has none."""
    if arithmetic_of(instance) != "enclosure":
        return None
    from verified_jrp.model.enclosures import settle, stand_ins_of, tolerance_of

    settle(instance)
    data: dict[str, object] = {"tolerance": str(tolerance_of(instance))}
    if isinstance(instance.cost, CurvedCost):
        data["cost"] = [
            dict(zip(_TANGENT, map(str, (weight, *line)), strict=True))
            for weight, line in instance.cost.tangents.between(*weight_range(instance.weights))
        ]
    shapes = {stand_in.source: stand_in for _, stand_in, _ in stand_ins_of(instance)}
    data["delays"] = [
        {
            "expression": source,
            "floor": str(stand_in.floor),
            "points": [[str(wait), str(value)] for wait, value, _ in stand_in.corners[1:]],
        }
        for source, stand_in in shapes.items()
    ]
    return data


def with_stand_ins(
    instance: Instance, data: object, limits: Limits, orders: Sequence[Order] = ()
) -> Instance:
    """The instance on the stored stand-ins. `data` is None where none are stored.

    Raises `Rejected` unless each is within the tolerance, and reaches as far as the offline problem
    needs and as long as any request waits in `orders`.
    """
    if data is None:
        if arithmetic_of(instance) == "enclosure":
            raise InputError("they are missing, and the instance has a function that needs one")
        return instance
    from verified_jrp.model.enclosures import on_stand_ins, require_reach

    fields = as_object(data, ("tolerance", "delays"), ("cost",))
    tolerance = read_tolerance(field(fields, "tolerance", partial(as_rational, limits=limits)))
    stored = field(fields, "delays", partial(_delays_from_json, limits=limits))
    instance = on_stand_ins(instance, tolerance, partial(_restored, stored))
    if stored:
        raise InputError(f"no request needs the stand-in for {quote(next(iter(stored)))}")
    if arithmetic_of(instance) != "enclosure":
        raise InputError("the instance has no function that needs one")
    with at("cost"):
        _restore_cost(instance, fields.get("cost"), limits)
    require_reach(instance, orders)
    return instance


def _delays_from_json(data: object, limits: Limits) -> dict[str, _Stored]:
    stored: dict[str, _Stored] = {}
    for entry in as_list(data):
        fields = as_object(entry, ("expression", "points"), ("floor",))
        source = field(fields, "expression", as_text)
        with at(quote(source)):
            rows = [as_list(row) for row in field(fields, "points", as_list)]
            if source in stored or not rows or any(len(row) != 2 for row in rows):
                raise InputError("expected one list of pairs [wait, delay]")
            points = [(as_rational(x, limits), as_rational(y, limits)) for x, y in rows]
            floor = optional_field(fields, "floor", partial(as_rational, limits=limits))
            stored[source] = floor, points
    return stored


def _restored(
    stored: dict[str, _Stored], function: Function, tolerance: Rational, highest: Rational
) -> StandIn:
    """Takes its points out of `stored`. `highest` is the floor that the instance's prices give."""
    from verified_jrp.model.stand_ins.chords import FLOOR, StandIn

    if function.source not in stored:
        raise InputError(f"there is none for the delay {quote(function.source)}")
    floor, points = stored.pop(function.source)
    if floor is not None and not 0 < floor <= highest:
        raise Rejected(
            f"the floor of the stand-in for {quote(function.source)} must be above 0 and at most "
            f"{quote(highest)}"
        )
    stand_in = StandIn(function, tolerance, floor or FLOOR)
    stand_in.restore(points)
    return stand_in


def _restore_cost(instance: Instance, data: object, limits: Limits) -> None:
    from verified_jrp.model.stand_ins.tangents import Tangent

    if not isinstance(instance.cost, CurvedCost):
        if data is not None:
            raise InputError("the instance's cost needs no stand-in")
        return
    tangents = []
    for row in as_list(data):
        fields = as_object(row, _TANGENT)
        weight, sigma, delta = (as_rational(fields[key], limits) for key in _TANGENT)
        tangents.append(Tangent(weight, Level(sigma, delta)))
    instance.cost.tangents.restore(tangents, *weight_range(instance.weights))
