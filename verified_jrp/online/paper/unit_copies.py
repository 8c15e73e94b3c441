"""Theorem 2's reduction, done literally: an item of whole weight w becomes w unit items."""

from __future__ import annotations

from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.instance import Instance, Request
from verified_jrp.online.paper.levels import levels_for

MAX_COPIES = 5_000_000


def unit_copies(instance: Instance) -> Instance:
    """The unit-weight instance on which the algorithm makes the same services.

    The levels are derived first. Item `a` of weight w then becomes `a#1` to `a#w`, and request `q`
    becomes `q#1` to `q#w`, each with 1/w of the delay. `Algorithm` needs no copies: it gets the
    same result from the counter threshold delta * w, for any rational w.
    """
    weights = instance.weights
    delays = [request.delay for request in instance.requests if request.delay]
    if len(delays) < len(instance.requests):
        raise InputError("unit copies need delays; with deadlines they would be served otherwise")
    for item, weight in weights.items():
        if weight.denominator != 1:
            raise InputError(f"unit copies need whole weights, and {quote(item)} weighs {weight}")
    if sum(weights.values()) + sum(weights[r.item] for r in instance.requests) > MAX_COPIES:
        raise LimitError(f"the reduction would make more than {MAX_COPIES:,} copies")
    requests = [
        Request(
            f"{request.item}#{copy}",
            request.arrival,
            delay.scaled(1 / weights[request.item]),
            id=f"{request.id}#{copy}",
        )
        for request, delay in zip(instance.requests, delays, strict=True)
        for copy in range(1, int(weights[request.item]) + 1)
    ]
    items = {f"{item}#{k}": 1 for item in weights for k in range(1, int(weights[item]) + 1)}
    return Instance(Cost.levels(levels_for(instance.cost, weights)), requests, items)
