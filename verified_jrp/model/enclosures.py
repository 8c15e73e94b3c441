"""An instance on stand-ins, and certified bounds on what its schedules really cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, reduce

from invariants.algebraic.precision import precision
from invariants.numbers import ZERO, Number, Rational
from invariants.problem import price
from invariants.schedule import Order, Rejected
from verified_jrp.model.costs import Cost, CurvedCost, curved_cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import quote
from verified_jrp.model.formulas.functions import Function
from verified_jrp.model.formulas.ranges import PRECISION, Range
from verified_jrp.model.instance import Instance, Request, as_demand, weight_range
from verified_jrp.model.numbers import Interval
from verified_jrp.model.stand_ins.chords import FLOOR, StandIn
from verified_jrp.model.stand_ins.rounding import power_of_ten, round_down, round_up

_MOST_DISTORTION = 3  # the levels price an order at most this many times as high as the lines
_REPORTED = Rational(1, 2**80)  # the share by which a reported bound is rounded outwards
_shared = lru_cache(maxsize=64)(StandIn.begun)


def on_stand_ins(
    instance: Instance,
    tolerance: Rational,
    make: Callable[[Function, Rational, Rational], StandIn] = StandIn.begun,
) -> Instance:
    """The instance with a new stand-in for each function that is not rational and piecewise linear.

    Requests with the same expression share one. Its floor is FLOOR times the price of the cheapest
    order, divided by the largest factor that any request has on the expression.
    """
    largest: dict[Function, Rational] = defaultdict(lambda: ZERO)
    for request in instance.requests:
        if request.delay is not None and (function := _curved(request.delay)):
            largest[function] = max(largest[function], request.delay.times)
    floor = FLOOR * _unit(instance.cost, weight_range(instance.weights)[0])
    shapes = {each: make(each, tolerance, floor / times) for each, times in largest.items()}

    def replaced(request: Request) -> Request:
        if request.delay is None or (function := _curved(request.delay)) is None:
            return request
        delay = Delay(shapes[function], request.delay.times)
        return Request(request.item, request.arrival, delay, id=request.id)

    cost = instance.cost
    if isinstance(cost, CurvedCost):
        cost = curved_cost(cost.tangents.function, tolerance)
    return Instance(cost, map(replaced, instance.requests), instance.weights)


def fitted(request: Request, cost: Cost, weights: Mapping[str, Rational]) -> Request:
    """A request that is fed straight to a policy, with a floor that suits its item's price."""
    delay = request.delay
    if delay is None or not isinstance(shape := delay.shape, StandIn) or shape.fitted:
        return request
    floor = FLOOR * power_of_ten(_unit(cost, weights[request.item]) / delay.times)
    delay = Delay(_shared(shape.function, shape.tolerance, floor), delay.times)
    return Request(request.item, request.arrival, delay, id=request.id)


def stand_ins_of(instance: Instance) -> Iterator[tuple[Request, StandIn, Rational]]:
    """Each request that has a stand-in, with that and its factor on it."""
    for request in instance.requests:
        if request.delay is not None and isinstance(request.delay.shape, StandIn):
            yield request, request.delay.shape, request.delay.times


def horizons(instance: Instance) -> Iterator[tuple[StandIn, Number, Rational]]:
    """How far each stand-in must reach for the offline problem: to a wait, or else to a delay.

    Some optimal schedule orders only at arrival times. In it no request's delay exceeds the price
    of its item alone, or ordering that item on arrival would be cheaper.
    """
    lines = instance.cost.lines_between(*weight_range(instance.weights))
    alone = cache(lambda weight: _MOST_DISTORTION * price(lines, weight))
    last = max((request.arrival for request in instance.requests), default=ZERO)
    for request, stand_in, times in stand_ins_of(instance):
        yield stand_in, last - request.arrival, alone(instance.weights[request.item]) / times


def settle(instance: Instance) -> None:
    """Build the stand-ins as far as the offline problem needs. More pieces change no optimum."""
    for stand_in, wait, delay in horizons(instance):
        while not stand_in.covers(wait, delay):
            stand_in.grow()


def require_reach(instance: Instance, orders: Sequence[Order]) -> None:
    """Raises `Rejected` unless the stand-ins are settled, and reach every wait in the schedule."""
    short = [shape for shape, wait, delay in horizons(instance) if not shape.covers(wait, delay)]
    served = {name: order.time for order in orders for name in order.served}
    for request, stand_in, _ in stand_ins_of(instance):
        if served.get(request.id, request.arrival) - request.arrival > stand_in.corners[-1].wait:
            short.append(stand_in)
    if short:
        raise Rejected(f"the stand-in for {quote(short[0].source)} stops short of a wait it needs")


@precision(PRECISION)
def real_cost(instance: Instance, orders: Sequence[Order], ordering: Number | None) -> Interval:
    """Holds the cost of a feasible schedule under the real functions."""
    requests = {request.id: request for request in instance.requests}
    parts = [Range.of(0 if ordering is None else ordering)]
    for order in orders:
        served = [requests[name] for name in order.served]
        parts.extend(_real_delays(served, order.time))
        if ordering is None and served:
            weight = sum((instance.weights[item] for item in {r.item for r in served}), ZERO)
            parts.append(_real_price(instance.cost, weight))
    return outwards(reduce(Range.plus, parts))


@precision(PRECISION)
def real_lower_bound(instance: Instance, lower: Number) -> Rational:
    """A lower bound on the real OPT, from one on the OPT of the settled stand-ins.

    On the stand-ins the real optimal schedule costs at most (1 + tolerance) times as much, plus
    tolerance * floor for each unit of delay. Also, some order is made.
    """
    if not instance.requests:
        return ZERO
    tolerance = tolerance_of(instance)
    slack = tolerance * sum(
        (shape.floor * times for _, shape, times in stand_ins_of(instance)), ZERO
    )
    one_order = _real_price(instance.cost, weight_range(instance.weights)[0])
    return max(outwards(Range.of((lower - slack) / (1 + tolerance))).low, outwards(one_order).low)


def tolerance_of(instance: Instance) -> Rational:
    delays = (stand_in.tolerance for _, stand_in, _ in stand_ins_of(instance))
    return max([cost_tolerance(instance.cost), *delays])


def cost_tolerance(cost: Cost) -> Rational:
    """By what share the cost's lines may exceed it."""
    return cost.tangents.tolerance if isinstance(cost, CurvedCost) else ZERO


def outwards(values: Range) -> Interval:
    """The range with short rational ends."""
    low, high = values.interval()
    return Interval(
        round_down(low, abs(low) * _REPORTED) if low != 0 else low,
        round_up(high, abs(high) * _REPORTED) if high != 0 else high,
    )


def _unit(cost: Cost, weight: Rational) -> Rational:
    """A rational near the price of an order."""
    return cost.tangents.unit(weight) if isinstance(cost, CurvedCost) else price(cost.lines, weight)


def _curved(delay: Delay) -> Function | None:
    return None if delay.shape.arithmetic == "rational" else delay.shape.function


def _real_delays(requests: Iterable[Request], time: Number) -> Iterator[Range]:
    together: dict[tuple[Function, Interval], Rational] = defaultdict(lambda: ZERO)
    for request in requests:
        if request.delay is None or (function := _curved(request.delay)) is None:
            yield Range.of(as_demand(request).delay(time))
        else:
            together[function, Range.of(time - request.arrival).interval()] += request.delay.times
    for (function, wait), times in together.items():
        delay = Range.between(function.at(wait.low).low, function.at(wait.high).high)
        yield delay.times(Range.of(times))


def _real_price(cost: Cost, weight: Rational) -> Range:
    if isinstance(cost, CurvedCost):
        return Range.between(*cost.tangents.function.at(weight))
    return Range.of(price(cost.lines, weight))
