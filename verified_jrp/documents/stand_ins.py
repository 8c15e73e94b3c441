"""The stand-ins of an enclosure run in JSON. Reading them certifies them again.

    {"tolerance": "1/10000",
     "cost": [{"touches": WEIGHT, "sigma": SIGMA, "delta": DELTA}, ...],
     "delays": [{"expression": "t**1.5", "points": [[WAIT, DELAY], ...]}, ...]}

A delay's points follow (0, 0), and its last segment is extended. The symbolic package is imported
only where there are stand-ins.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from invariants.numbers import Rational
from invariants.problem import Level
from invariants.schedule import Order
from verified_jrp.documents.json_values import as_list, as_object, as_rational, as_text, field
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, arithmetic_of, weight_range
from verified_jrp.model.limits import Limits
from verified_jrp.runs.arithmetic import read_tolerance

if TYPE_CHECKING:
    from verified_jrp.model.formulas.functions import Function
    from verified_jrp.model.formulas.stand_ins import StandIn

_Points = list[tuple[Rational, Rational]]
_TANGENT = "touches", "sigma", "delta"


def stand_ins_to_json(instance: Instance) -> dict[str, object] | None:
    """All of the stand-ins that a run and its offline problem have needed. None if it has none."""
    if arithmetic_of(instance) != "enclosure":
        return None
    from verified_jrp.model.formulas.enclosures import settle, stand_ins_of, tolerance_of
    from verified_jrp.model.formulas.tangents import CurvedCost

    settle(instance)
    data: dict[str, object] = {"tolerance": str(tolerance_of(instance))}
    if isinstance(instance.cost, CurvedCost):
        data["cost"] = [
            dict(zip(_TANGENT, map(str, (weight, *line)), strict=True))
            for weight, line in instance.cost.tangents(*weight_range(instance.weights))
        ]
    shapes = {stand_in.source: stand_in for _, stand_in, _ in stand_ins_of(instance)}
    data["delays"] = [
        {"expression": source, "points": [[str(x), str(y)] for x, y in stand_in.corners[1:]]}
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
    from verified_jrp.model.formulas.enclosures import on_stand_ins, require_reach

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


def _delays_from_json(data: object, limits: Limits) -> dict[str, _Points]:
    stored: dict[str, _Points] = {}
    for entry in as_list(data):
        fields = as_object(entry, ("expression", "points"))
        source = field(fields, "expression", as_text)
        with at(quote(source)):
            rows = [as_list(row) for row in field(fields, "points", as_list)]
            if source in stored or not rows or any(len(row) != 2 for row in rows):
                raise InputError("expected one list of pairs [wait, delay]")
            stored[source] = [(as_rational(x, limits), as_rational(y, limits)) for x, y in rows]
    return stored


def _restored(stored: dict[str, _Points], function: Function, tolerance: Rational) -> StandIn:
    """Takes its points out of `stored`."""
    from verified_jrp.model.formulas.stand_ins import StandIn

    if function.source not in stored:
        raise InputError(f"there is none for the delay {quote(function.source)}")
    stand_in = StandIn(function, tolerance)
    stand_in.restore(stored.pop(function.source))
    return stand_in


def _restore_cost(instance: Instance, data: object, limits: Limits) -> None:
    from verified_jrp.model.formulas.tangents import CurvedCost, Tangent

    if not isinstance(instance.cost, CurvedCost):
        if data is not None:
            raise InputError("the instance's cost needs no stand-in")
        return
    tangents = []
    for row in as_list(data):
        fields = as_object(row, _TANGENT)
        weight, sigma, delta = (as_rational(fields[key], limits) for key in _TANGENT)
        tangents.append(Tangent(weight, Level(sigma, delta)))
    instance.cost.restore(tangents, *weight_range(instance.weights))
