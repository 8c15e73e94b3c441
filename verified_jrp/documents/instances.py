"""Instance files."""

from __future__ import annotations

from collections.abc import Iterable

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level
from verified_jrp.documents.json_numbers import encode
from verified_jrp.documents.json_values import (
    as_list,
    as_mapping,
    as_object,
    as_rational,
    as_text,
    dumps,
    field,
    loads,
)
from verified_jrp.files.disk import PathLike, label, read_text, write_atomically
from verified_jrp.model.costs import Cost, points_on
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, Request
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits, formulas_within


def load_instance(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> Instance:
    """Read an instance file. Raises `InputError`, naming the place and the cause."""
    text = read_text(path, limits)
    with at(label(path)):
        return instance_from_json(loads(text), limits)


def save_instance(instance: Instance, path: PathLike) -> None:
    """Write an instance file that `load_instance` reads back exactly."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected save_instance(instance, path), not {quote(instance)} first")
    write_atomically(path, dumps(instance_to_json(instance)))


def instance_from_json(data: object, limits: Limits = DEFAULT_LIMITS) -> Instance:
    with formulas_within(limits):
        return _instance(data, limits)


def _instance(data: object, limits: Limits) -> Instance:
    if {"format", "services"} <= as_mapping(data).keys():
        raise InputError("this is a record, not an instance; `vjrp check` reads records")
    fields = as_object(data, ("cost", "requests"), ("weights", "delay", "$schema"))
    with at("cost"):
        cost = _cost(fields["cost"], limits)
    with at("delay"):
        default = _delay(fields["delay"], limits) if "delay" in fields else None
    with at("weights"):
        listed = as_mapping(fields.get("weights", {}))
    weights = {}
    for item, weight in listed.items():
        with at(f"weight of {quote(item)}"):
            weights[item] = as_rational(weight, limits)
    with at("requests"):
        rows = as_list(fields["requests"])
    requests = []
    for number, row in enumerate(rows, 1):
        with at(f"request {number}"):
            requests.append(_request(row, f"q{number}", default, limits))
    return Instance(cost, requests, weights)


def instance_to_json(instance: Instance) -> dict[str, object]:
    requested = {request.item for request in instance.requests}
    weights = {
        item: str(weight)
        for item, weight in instance.weights.items()
        if weight != 1 or item not in requested
    }
    return {
        "cost": _cost_to_json(instance.cost),
        **({"weights": weights} if weights else {}),
        "requests": [_request_to_json(r, n) for n, r in enumerate(instance.requests, 1)],
    }


def levels_from_json(data: object, limits: Limits) -> tuple[Level, ...]:
    levels = []
    for number, row in enumerate(as_list(data), 1):
        with at(f"level {number}"):
            fields = as_object(row, ("sigma", "delta"))
            levels.append(Level(*(_number(fields, key, limits) for key in ("sigma", "delta"))))
    return tuple(levels)


def levels_to_json(levels: Iterable[Level]) -> list[dict[str, str]]:
    return [{"sigma": str(sigma), "delta": str(delta)} for sigma, delta in levels]


def _cost(data: object, limits: Limits) -> Cost:
    fields = as_object(data, optional=("levels", "points", "expression"))
    if len(fields) != 1:
        raise InputError("give exactly one of 'levels', 'points' and 'expression'")
    if "levels" in fields:
        return Cost.levels(levels_from_json(fields["levels"], limits))
    if "points" in fields:
        return Cost.points(_points(fields["points"], limits))
    return Cost.expression(field(fields, "expression", as_text))


def _delay(data: object, limits: Limits) -> Delay:
    fields = as_object(data, optional=("rate", "points", "expression", "times"))
    form = fields.keys() - {"times"}
    if form == {"expression"}:
        delay = Delay.expression(field(fields, "expression", as_text))
    elif form == {"rate"}:
        delay = Delay.linear(_number(fields, "rate", limits))
    elif form == {"points", "rate"}:
        delay = Delay.points(_points(fields["points"], limits), _number(fields, "rate", limits))
    else:
        raise InputError("give 'rate', or 'points' and the 'rate' after them, or 'expression'")
    return delay.scaled(_number(fields, "times", limits)) if "times" in fields else delay


def _request(data: object, name: str, default: Delay | None, limits: Limits) -> Request:
    fields = as_object(data, ("item", "arrival"), ("id", "delay", "deadline"))
    delay = default
    if "delay" in fields:
        with at("delay"):
            delay = _delay(fields["delay"], limits)
    elif default is not None and "deadline" in fields:
        raise InputError("it has a deadline, so the instance must not have a default 'delay'")
    elif default is None and "deadline" not in fields:
        raise InputError("it has no 'delay' or 'deadline', and the instance no default 'delay'")
    return Request(
        field(fields, "item", as_text),
        _number(fields, "arrival", limits),
        delay,
        id=field(fields, "id", as_text) if "id" in fields else name,
        deadline=_number(fields, "deadline", limits) if "deadline" in fields else None,
    )


def _points(data: object, limits: Limits) -> list[list[Rational]]:
    with at("points"):
        rows = as_list(data)
    points = []
    for number, row in enumerate(rows, 1):
        with at(f"point {number}"):
            points.append([as_rational(value, limits) for value in as_list(row)])
    return points


def _number(fields: dict[str, object], key: str, limits: Limits) -> Rational:
    return field(fields, key, lambda data: as_rational(data, limits))


def _cost_to_json(cost: Cost) -> dict[str, object]:
    if cost.source is not None:
        return {"expression": cost.source}
    if cost.given_as_levels:
        return {"levels": levels_to_json(cost.lines)}
    return {"points": [[str(x), str(y)] for x, y in points_on(cost.lines)]}


def _request_to_json(request: Request, number: int) -> dict[str, object]:
    row: dict[str, object] = {} if request.id == f"q{number}" else {"id": request.id}
    row |= {"item": request.item, "arrival": encode(request.arrival)}
    if request.deadline is not None:
        row["deadline"] = encode(request.deadline)
    if request.delay is not None:
        row["delay"] = _delay_to_json(request.delay)
    return row


def _delay_to_json(delay: Delay) -> dict[str, object]:
    shape, times = delay.shape, delay.times
    if shape.source is not None:
        return {"expression": shape.source} | ({} if times == 1 else {"times": str(times)})
    points: list[list[object]] = []
    slope: Number = ZERO
    for start, (constant, slope) in shape.pieces:
        points.append([encode(start), encode((constant + slope * start) * times)])
    rate: dict[str, object] = {"rate": encode(slope * times)}
    return {"points": points, **rate} if len(points) > 1 else rate
