"""Families of instances that tell the policies apart. docs/policies.md has their ratios."""

from __future__ import annotations

from collections.abc import Callable

from invariants.numbers import Rational
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request


def stream(size: int) -> Instance:
    """TCP acknowledgement of `size` packets, one at each whole time."""
    return Instance.tcp(8, range(size))


def restock(size: int) -> Instance:
    """Each of `size` rounds has an urgent request for a light item and a slow one for a heavy item.

    The heavy item should be ordered once. Whatever takes it along each time pays `size` a round.
    """
    requests = []
    for time in range(size):
        requests.append(Request("light", time, Delay.linear(8 * size)))
        requests.append(Request("heavy", time, Delay.linear(Rational(1, size**2))))
    return Instance(_parcel_or_truck(size), requests, {"light": 3, "heavy": size})


def crowd(size: int) -> Instance:
    """`size` heavy items are requested at once, no two at the same rate. One order should do."""
    items = [f"crate {number}" for number in range(1, size + 1)]
    requests = [Request(item, 0, Delay.linear(size + k)) for k, item in enumerate(items)]
    return Instance(_parcel_or_truck(size), requests, dict.fromkeys(items, size))


def mixed(size: int) -> Instance:
    """`crowd` and then `restock`. OPT is linear in `size`, and each simple policy pays a square."""
    first, second = crowd(size), restock(size)
    later = [Request(r.item, r.arrival + size, r.delay) for r in second.requests]
    return Instance(first.cost, [*first.requests, *later], {**first.weights, **second.weights})


def mixed_deadlines(size: int) -> Instance:
    """`mixed` with deadlines: the crates' all differ, and the heavy item can wait until the end."""
    delayed = mixed(size)
    requests = [Request(r.item, 0, deadline=k) for k, r in enumerate(delayed.requests[:size], 1)]
    for time in range(2 * size, 3 * size):
        requests.append(Request("light", time, deadline=time + Rational(1, 2)))
        requests.append(Request("heavy", time, deadline=3 * size))
    return Instance(delayed.cost, requests, delayed.weights)


def _parcel_or_truck(size: int) -> Cost:
    """An order costs 1 plus its weight, or a flat `size`, which is at least 2."""
    return Cost.levels([(1, 1), (size, 0)])


FAMILIES: dict[str, Callable[[int], Instance]] = {
    "stream": stream,
    "restock": restock,
    "crowd": crowd,
    "mixed": mixed,
    "mixed-deadlines": mixed_deadlines,
}
